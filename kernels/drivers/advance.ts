// One pass for every case: an iteration of Newton's method, then all that follows from it until the next one. A case goes
// on from pass to pass by itself, along its path and into a limit point, until an event that needs the host.
import type { PartKind } from '../assembly/parts.ts';
import { above, and, choose, equal, not, or } from '../language/flags.ts';
import type { Kernel } from '../language/graph.ts';
import { kernel, type Signature, when } from '../language/kernel.ts';
import { real } from '../language/real.ts';
import { beginSearch, judgeSample, orderSample } from './continuation/limit-point.ts';
import { Path } from './continuation/path.ts';
import { EVENT } from './continuation/records.ts';
import { backUp, isStuck, judgeStep, planStep, rejectStep, takeBack } from './continuation/step-control.ts';
import { RESIDENT_SAMPLE } from './continuation/tuning.ts';
import { hasVerdict, iterate, scheduleElements, VERDICT } from './newton.ts';

function follow(k: Signature, kinds: readonly PartKind[], resident: boolean): void {
  const path = new Path(k, kinds, resident);
  const { own, solve } = path;
  const [converged, failed, resumes] = [hasVerdict(solve, 'converged'), hasVerdict(solve, 'failed'), own.resumes];
  when(and(or(converged, failed, resumes), not(path.isIn('solve'))), () => {
    const [starting, stepping, locating] = [path.isIn('start'), path.isIn('step'), path.isIn('locate')];
    // Beside the CPU, a solve that went wrong with f32 in it is made again without.
    const retries = resident ? real(0) : and(failed, solve.tookSingle);
    solve.verdict = real(VERDICT.idle);
    own.resumes = solve.single = real(0);

    when(starting, () => {
      path.push(path.present(real(1)));
      path.copy('last', 'previous');
      path.enter('step');
    });
    when(and(stepping, converged), () => judgeStep(path));
    when(and(stepping, failed, not(retries)), () => rejectStep(path, real(0.4)));
    when(and(locating, converged), () => judgeSample(path));
    when(and(locating, failed), () => path.stop('jumped'));

    const stoppedAt = (event: keyof typeof EVENT) => equal(own.event, EVENT[event]);
    const goesOn = () => stoppedAt('none');
    // Rough steps cannot round a sharp turn, so exact ones take over from the last point but one.
    const { fromRest } = path.setting;
    when(and(goesOn(), fromRest, isStuck(path), not(own.careful), above(own.arcLength, 0)), () => backUp(path));
    when(and(stoppedAt('jumped'), own.exact), () => takeBack(path));
    when(and(goesOn(), path.isIn('step'), not(retries)), () => planStep(path, starting));
    when(and(goesOn(), path.isIn('locate')), () => {
      when(or(stepping, resumes), () => beginSearch(path));
      orderSample(path);
    });
    when(goesOn(), () => {
      path.predict();
      if (!resident) return;
      solve.single = path.isIn('step');
      solve.accuracy = choose(path.isIn('locate'), RESIDENT_SAMPLE, solve.accuracy);
    });
    // A rough point that exact steps cannot leave, or that spoils a search, may be astray. So all steps are made again.
    const isTroubled = or(stoppedAt('jumped'), and(stoppedAt('paused'), isStuck(path)));
    when(and(isTroubled, fromRest), () => {
      path.setOut();
      own.careful = own.exact = real(1);
    });
  });
}

/** Only with exact kinematics is there a path to follow. A `resident` kernel is for a GPU thread, which has no f64. */
export function advanceKernel(kinds: readonly PartKind[], resident = false): Kernel {
  return kernel(
    `advance ${resident ? 'resident ' : ''}${kinds.map(({ shape }) => shape.key).join(', ')}`,
    (k) => {
      iterate(k, kinds, resident);
      if (kinds[0].shape.kinematics === 'exact') follow(k, kinds, resident);
      scheduleElements(k);
    },
    { sequential: true },
  );
}
