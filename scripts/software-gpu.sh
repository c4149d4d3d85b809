#!/usr/bin/env bash
# Installs a software WebGPU adapter on Linux, unless one is there, and prints the exports that select it:
#   eval "$(scripts/software-gpu.sh)"
# An argument names the folder for lavapipe. All other output goes to standard error.
set -euo pipefail

prefix=${1:-${XDG_CACHE_HOME:-$HOME/.cache}/arcsweep/lavapipe}
lavapipe=$prefix/share/vulkan/icd.d/lvp_icd.$(uname -m).json
swiftshader=/usr/lib/chromium/vk_swiftshader_icd.json

# lavapipe is the faster of the two. Debian 12's own build of it is too old for Dawn.
if [ ! -f "$lavapipe" ] && command -v micromamba >/dev/null; then
  micromamba create --yes --quiet --prefix "$prefix" --channel conda-forge mesa-lavapipe libvulkan-loader >&2 ||
    echo "lavapipe could not be installed; trying SwiftShader." >&2
fi

if [ -f "$lavapipe" ]; then
  printf 'export VK_ICD_FILENAMES=%q\n' "$lavapipe"
  printf 'export LD_LIBRARY_PATH=%q\n' "$prefix/lib${LD_LIBRARY_PATH:+:$LD_LIBRARY_PATH}"
  exit
fi

if [ ! -f "$swiftshader" ] || ! dpkg --status libvulkan1 >/dev/null 2>&1; then
  apt-get update >&2
  DEBIAN_FRONTEND=noninteractive apt-get install --yes --no-install-recommends chromium libvulkan1 >&2
fi
if [ ! -f "$swiftshader" ]; then
  echo "Chromium came without $swiftshader, so there is no software adapter." >&2
  exit 1
fi
printf 'export VK_ICD_FILENAMES=%q\n' "$swiftshader"
