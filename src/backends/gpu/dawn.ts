// Loading the optional `webgpu` package, and finding its adapter.
import { existsSync } from 'node:fs';
import { firstLine, Unavailable } from './device.ts';

const DRIVER_CURE =
  process.platform === 'linux'
    ? "Install your GPU's Vulkan driver and the Vulkan loader (libvulkan1); docs/backends.md also gives a software adapter"
    : "Update your GPU's driver";

/** The process dies if Dawn's instance is collected while anything made from it lives, so there is one, kept for good. */
let instance: GPU | undefined;

async function dawn(): Promise<GPU> {
  try {
    const { create } = await import('webgpu');
    instance ??= create([]);
    return instance;
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ERR_MODULE_NOT_FOUND') {
      throw new Unavailable('the package webgpu is not installed', 'Run npm install webgpu@0.6.2');
    }
    throw new Unavailable(
      `the package webgpu does not load (${firstLine(error)})`,
      'Run npm install webgpu@0.6.2; it has builds for Linux with glibc, macOS and Windows',
    );
  }
}

export async function findAdapter(): Promise<GPUAdapter> {
  const adapter = await (await dawn()).requestAdapter({ powerPreference: 'high-performance' });
  if (!adapter) throw new Unavailable('no WebGPU adapter was found', DRIVER_CURE);
  return adapter;
}

const SOFTWARE = /swiftshader|llvmpipe|lavapipe|softpipe|software|basic render|\bwarp\b/i;
export const isSoftware = (description: string): boolean => SOFTWARE.test(description);

export function describeAdapter({ info }: GPUAdapter): { adapter: string; hardware: boolean } {
  const hardware = !info.isFallbackAdapter && !isSoftware(`${info.architecture} ${info.device} ${info.description}`);
  const name = [info.vendor, info.device].filter(Boolean).join(' ').replace(/-+$/, '');
  return { adapter: `${name} (${hardware ? info.description : 'software'})`, hardware };
}

/** On Linux a GPU has one of these. Where there is none, Dawn need not be loaded, nor its complaints heard. */
const DEVICE_FILES = ['/dev/dri', '/dev/nvidiactl', '/dev/dxg'];

export async function hasHardwareAdapter(): Promise<boolean> {
  if (process.platform === 'linux' && !DEVICE_FILES.some(existsSync)) return false;
  return findAdapter().then(
    (adapter) => describeAdapter(adapter).hardware,
    () => false,
  );
}
