// Finds each case's lowest modes, and proves by a count of pivots that none is missing.
import { indices } from '../../base/sampling.ts';
import { MODE_KINDS } from '../../study/result-names.ts';
import { type Basis, type Pencil, read, write } from './pencil.ts';
import { generalModes, MARGIN, type Mode, symmetricModes } from './ritz.ts';
import { atFullSwing, unmixed } from './shapes.ts';

/** A space grown from so many vectors holds a frequency that many times. */
const BLOCKS = [1, 2, 4, 8, 16, 32];
/** A mode of some kind is looked for among this many, or six times its number. */
const MOST_SORTED = 48;
/** Frequencies this close are one, and their modes may be mixed in any way. */
const REPEATED = 1e-7;
const MOST_LOWERINGS = 16;
/**
 * Rounding grows with the ratio of the shift to a mode's ω², or of its square where the pencil is unsymmetric. Modes below this
 * share of it are found again with a shift of their own, a few times at most.
 */
const FAR_BELOW = { symmetric: 1e-3, general: 1e-4, stalled: 1e-2, floor: 1e-8, searches: 2 };

/** What is asked of one case. */
export interface Question {
  /** The highest rank, and the highest number of each of `MODE_KINDS`. */
  readonly rank: number;
  readonly ofKind: readonly number[];
  readonly shapes: readonly number[];
  /** As `squaredFrequencyScale` gives it. */
  readonly scale: number;
  readonly speed: number;
  readonly rigidMotions: number;
  /** Slower modes may be rigid motions. A pair of roots at zero is found less exactly than a single one. */
  readonly still: number;
  /** Whether the loads have a potential, without which pivots count nothing. */
  readonly conservative: boolean;
  /** Higher ω² are those of strains that are meant to be rigid. */
  readonly ceiling: number;
  /** The relative error allowed in an ω², if fewer digits than usual will do. */
  readonly accuracy?: number;
}

export class Spectrum {
  readonly question: Question;
  /** In rising order. */
  modes: readonly Mode[] = [];
  /** Of each mode, as an index into `MODE_KINDS`. */
  kinds: number[] = [];
  /** By rank, from 0. */
  shapes?: (readonly number[])[];
  /** `all` if the model has no more modes. */
  outcome: 'open' | 'found' | 'all' | 'lost' = 'open';
  wanted: number;
  block: number;
  /** How many spaces have filled up before the modes converged. */
  stalls = 0;
  /** The shift is so far above lower ω² that they may have lost digits. */
  blurredBelow = 0;
  /** Unstable motions that have no mass, and so no mode. */
  collapsing = 0;

  readonly #inSpace: boolean;
  readonly #count?: number;

  /** With a `count`, just so many of the lowest modes are wanted. */
  constructor(question: Question, inSpace: boolean, count?: number) {
    const { rank, ofKind, rigidMotions, conservative } = question;
    const sorted = ofKind.reduce((total, count) => total + count, 0);
    this.question = question;
    this.#inSpace = inSpace;
    this.#count = count;
    this.wanted = count ?? Math.max(rank, sorted > 0 ? sorted + 1 + rigidMotions : 0);
    const repeats = Math.max(rigidMotions, inSpace && !conservative ? 2 : 1);
    this.block = BLOCKS.find((block) => block >= repeats) ?? BLOCKS[BLOCKS.length - 1];
  }

  get most(): number {
    const { rank, ofKind } = this.question;
    const highest = Math.max(...ofKind);
    return this.#count ?? (highest > 0 ? Math.max(rank, MOST_SORTED, 6 * highest) : rank);
  }

  /** A search for its blurred modes alone, if it has any. */
  lowest(): Spectrum | undefined {
    const { question, modes, blurredBelow, outcome, stalls } = this;
    const below =
      (limit: number) =>
      ({ squared }: Mode): boolean =>
        squared !== 0 && Math.abs(squared) < limit;
    // A search for as many modes would stall in the same way, and again raise its shift far above them all.
    const isLow = below(Math.min(blurredBelow, FAR_BELOW.stalled * (modes.at(-1)?.squared ?? 0)));
    const isBlurred = stalls > 0 && modes.some(isLow) ? isLow : below(blurredBelow);
    if (outcome === 'lost' || !modes.some(isBlurred)) return undefined;
    const least = Math.min(...modes.filter(isBlurred).map(({ squared }) => Math.abs(squared)));
    const scale = Math.max(least, FAR_BELOW.floor * question.scale);
    return new Spectrum({ ...question, scale, speed: 0 }, this.#inSpace, modes.findLastIndex(isBlurred) + 1);
  }

  /** Takes over what `lowest` has found. */
  adopt({ modes, kinds, shapes, outcome }: Spectrum): void {
    if (outcome === 'lost') return;
    this.modes = this.modes.map((mode, rank) => modes[rank] ?? mode);
    this.kinds = this.kinds.map((kind, rank) => kinds[rank] ?? kind);
    this.shapes &&= this.shapes.map((shape, rank) => shapes?.[rank] ?? shape);
  }

  /** The k-th mode, or the k-th of a kind. */
  mode(k: number, kind = -1): Mode | undefined {
    return (kind < 0 ? this.modes : this.modes.filter((_, i) => this.kinds[i] === kind))[k - 1];
  }

  /** The ranks, from 0, that have the frequency of this one. */
  repeatsOf(rank: number): number[] {
    const own = this.modes[rank]?.squared;
    return indices(this.modes.length).filter((i) => Math.abs(this.modes[i].squared - own) <= REPEATED * Math.abs(own));
  }

  /** Shares within a repeated frequency are pooled, since only their sum has a meaning. */
  sort(shares: readonly (readonly number[])[]): void {
    const { modes } = this;
    this.kinds = [];
    while (this.kinds.length < modes.length) {
      const alike = this.repeatsOf(this.kinds.length).filter((i) => i >= this.kinds.length);
      const pool = MODE_KINDS.map((_, kind) =>
        alike.reduce((sum, i) => sum + shares[i][kind] / shares[i].reduce((a, b) => a + b), 0),
      );
      for (const _ of alike) {
        const kind = Math.max(0, pool.indexOf(Math.max(...pool)));
        pool[kind]--;
        this.kinds.push(kind);
      }
    }
  }
}

/** The sizes at which a space is looked at. They are the same for all cases, so none depends on its neighbours. */
export const nextSize = (made: number): number => made + Math.max(2, made >> 2);

/** The cases that a pencil holds. */
export class ModeSearch {
  readonly #pencil: Pencil;
  readonly #spectra: readonly Spectrum[];
  /** Eigenvalues to a mode. */
  readonly #roots: number;

  constructor(pencil: Pencil, spectra: readonly Spectrum[]) {
    this.#pencil = pencil;
    this.#spectra = spectra;
    this.#roots = pencil.symmetric ? 1 : 2;
  }

  run(searches = FAR_BELOW.searches): void {
    const lanes = indices(this.#spectra.length).filter((lane) => this.#spectra[lane].outcome === 'open');
    for (const block of BLOCKS) {
      const open = lanes.filter(
        (lane) => this.#spectra[lane].outcome === 'open' && this.#spectra[lane].block === block,
      );
      if (open.length === 0) continue;
      this.#factorize(open);
      this.#search(open, block);
    }
    for (const spectrum of this.#spectra) if (spectrum.outcome === 'open') spectrum.outcome = 'lost';
    const lowest: (Spectrum | undefined)[] = [];
    for (const lane of searches > 0 ? lanes : []) lowest[lane] = this.#spectra[lane].lowest();
    if (!lowest.some(Boolean)) return;
    new ModeSearch(
      this.#pencil,
      this.#spectra.map((spectrum, lane) => lowest[lane] ?? spectrum),
    ).run(searches - 1);
    for (const [lane, own] of lowest.entries()) if (own) this.#spectra[lane].adopt(own);
  }

  /** A symmetric pencil is shifted below all its modes, the unstable ones too. */
  #factorize(lanes: readonly number[]): void {
    const pencil = this.#pencil;
    const start = (lane: number): void => {
      const { question, wanted, stalls } = this.#spectra[lane];
      const { scale, speed } = question;
      // The unsymmetric operator does best with a shift between the lowest frequency and the highest that is wanted.
      const between = Math.hypot((2.3 + 3 * wanted) * Math.sqrt(scale), 0.9 * speed) * 20 ** stalls;
      write(pencil.shift, lane, 0, pencil.symmetric ? -scale : between);
    };
    lanes.forEach(start);
    pencil.factorize(lanes);
    let low = pencil.symmetric ? lanes.filter((lane) => pencil.below(lane) > 0) : [];
    for (let i = 0; i < MOST_LOWERINGS && low.length > 0; i++) {
      for (const lane of low) write(pencil.shift, lane, 0, 4.3 * read(pencil.shift, lane));
      pencil.factorize(low);
      low = low.filter((lane) => pencil.below(lane) > 0);
    }
    if (low.length === 0) return;
    low.forEach(start);
    pencil.factorize(low);
    for (const lane of low) this.#spectra[lane].collapsing = pencil.below(lane);
  }

  /** The least space that is worth a look, and the largest that is tried. */
  #least({ wanted, block }: Spectrum): number {
    return Math.min(this.#roots * (1.5 * wanted + 1.5) + 2 * block, this.#whole(block));
  }

  #limit({ most, wanted, block }: Spectrum): number {
    return Math.min(this.#roots * (3 * Math.max(most, wanted) + 16 * block + 24), this.#whole(block));
  }

  #whole(block: number): number {
    return this.#roots * this.#pencil.system.numbering.equations + 2 * block;
  }

  #search(lanes: readonly number[], block: number): void {
    const [pencil, spectra] = [this.#pencil, this.#spectra];
    const limits = spectra.map((spectrum) => this.#limit(spectrum));
    const basis = pencil.seed(lanes, block, nextSize(Math.max(...lanes.map((lane) => limits[lane]))));
    for (let open = lanes, made = 0; open.length > 0; ) {
      const least = Math.min(...open.map((lane) => Math.min(limits[lane], this.#least(spectra[lane]))));
      let size = nextSize(made);
      while (size < least) size = nextSize(size);
      pencil.extend(open, made, size - made);
      made = size;
      const due = open.filter((lane) => made >= Math.min(limits[lane], this.#least(spectra[lane])));
      const converged = due.filter((lane) => this.#extract(basis, lane, made));
      const complete = this.#verify(this.#sort(converged, basis, made - block));
      this.#shape(complete, basis, made - block);
      for (const lane of open) {
        const spectrum = spectra[lane];
        if (spectrum.outcome !== 'open' || spectrum.block !== block || made < limits[lane]) continue;
        spectrum.block *= 2;
        spectrum.stalls++;
      }
      open = open.filter((lane) => spectra[lane].outcome === 'open' && spectra[lane].block === block);
    }
  }

  #extract(basis: Basis, lane: number, made: number): boolean {
    const [pencil, spectrum] = [this.#pencil, this.#spectra[lane]];
    const { question, wanted } = spectrum;
    const shift = read(pencil.shift, lane);
    const modes = (pencil.symmetric ? symmetricModes : generalModes)(pencil.projection(basis, lane, made), {
      wanted,
      shift,
      vectors: question.shapes.length > 0 ? 'exact' : question.ofKind.some(Boolean) ? 'rough' : 'none',
      still: question.rigidMotions > 0 ? question.still * (pencil.symmetric ? 1 : 10) : 0,
      rigidMotions: question.rigidMotions,
      accuracy: question.accuracy,
    });
    spectrum.blurredBelow = pencil.symmetric ? -shift * FAR_BELOW.symmetric : shift * shift * FAR_BELOW.general;
    if (modes) spectrum.modes = modes.filter(({ squared }) => squared < question.ceiling);
    return modes !== undefined;
  }

  /** Runs `use` on the real part of a mode of each lane, and on the imaginary part if there is one. */
  #eachPart(lanes: readonly number[], basis: Basis, order: number, rankOf: (lane: number) => number, use: () => void) {
    for (let part = 0; part < this.#roots && lanes.length > 0; part++) {
      const of = (lane: number) => this.#spectra[lane].modes[rankOf(lane)].coefficients?.subarray(part * order) ?? [];
      this.#pencil.combine(lanes, basis, order, of);
      use();
    }
  }

  /** Sorts the modes by kind, and gives the lanes that need no more. */
  #sort(lanes: readonly number[], basis: Basis, order: number): readonly number[] {
    const spectra = this.#spectra;
    const sorting = lanes.filter((lane) => spectra[lane].question.ofKind.some(Boolean));
    if (sorting.length === 0) return lanes;
    const shares = spectra.map(({ modes }) => modes.map(() => [0, 0, 0, 0]));
    for (let rank = 0; ; rank++) {
      const having = sorting.filter((lane) => rank < spectra[lane].modes.length);
      if (having.length === 0) break;
      const add = (): void => {
        const of = this.#pencil.shares();
        for (const lane of having) shares[lane][rank] = of(lane).map((share, i) => share + shares[lane][rank][i]);
      };
      this.#eachPart(having, basis, order, () => rank, add);
    }
    return lanes.filter((lane) => {
      const spectrum = spectra[lane];
      const { question, modes, wanted, most } = spectrum;
      spectrum.sort(shares[lane]);
      const lacking = question.ofKind.some((k, kind) => k > 0 && !spectrum.mode(k, kind));
      if (!lacking || modes.length < wanted || wanted >= most) return true;
      spectrum.wanted = Math.min(most, Math.ceil(1.5 * modes.length) + 1);
      return false;
    });
  }

  /** Gives the lanes that miss no mode. The others start again from more vectors. */
  #verify(lanes: readonly number[]): readonly number[] {
    const pencil = this.#pencil;
    for (const lane of lanes) {
      const [shift, { modes, question, wanted }] = [read(pencil.shift, lane), this.#spectra[lane]];
      // That there are no more modes is put to the count too.
      const reach = Math.min(question.ceiling, 1e10 * (pencil.symmetric ? -shift : shift * shift));
      const highest = Math.max(modes.at(-1)?.squared ?? reach, modes.length < wanted ? reach : -Infinity);
      const above = Math.max(0, highest) * (1 + MARGIN) + MARGIN * question.scale;
      write(pencil.trial, lane, 0, pencil.symmetric ? highest + MARGIN * (highest - shift) : Math.sqrt(above));
    }
    if (lanes.length > 0) pencil.count(lanes);
    return lanes.filter((lane) => {
      const spectrum = this.#spectra[lane];
      const { modes, question, wanted, collapsing } = spectrum;
      const count = question.conservative ? pencil.below(lane) - collapsing : modes.length;
      if (count === modes.length) spectrum.outcome = modes.length < wanted ? 'all' : 'found';
      else {
        spectrum.block *= 2;
        if (!pencil.symmetric) spectrum.wanted = Math.max(wanted, count);
      }
      return count === modes.length;
    });
  }

  #shape(lanes: readonly number[], basis: Basis, order: number): void {
    const [spectra, { system }] = [this.#spectra, this.#pencil];
    for (const series of lanes.length > 0 ? spectra[lanes[0]].question.shapes.keys() : []) {
      const repeats = spectra.map((spectrum) => spectrum.repeatsOf(spectrum.question.shapes[series] - 1));
      const vectors = repeats.map((ranks) => ranks.map((): number[][] => []));
      for (let i = 0; lanes.some((lane) => i < repeats[lane].length); i++) {
        const having = lanes.filter((lane) => i < repeats[lane].length);
        const keep = (): void => having.forEach((lane) => void vectors[lane][i].push(this.#pencil.mode(lane)));
        this.#eachPart(having, basis, order, (lane) => repeats[lane][i], keep);
      }
      for (const lane of lanes) {
        const shapes = unmixed(
          system,
          vectors[lane].map((parts) => atFullSwing(system, parts)),
        );
        spectra[lane].shapes ??= [];
        for (const [i, rank] of repeats[lane].entries()) spectra[lane].shapes[rank] = shapes[i];
      }
    }
  }
}
