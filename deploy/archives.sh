#!/usr/bin/env bash
# Builds archives of the tool that need no .NET, compiled ahead of time, into artifacts/archives.
# Usage: bash deploy/archives.sh [PLATFORM...]    By default: linux-x64 linux-arm64 win-x64 osx-x64 osx-arm64
set -euo pipefail
cd "$(dirname "$0")/.."

(($# > 0)) || set -- linux-x64 linux-arm64 win-x64 osx-x64 osx-arm64
version=$(dotnet msbuild src/Headroom.Cli -getProperty:Version)
archives=$PWD/artifacts/archives
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
mkdir -p "$archives"

for platform in "$@"; do
  name=headroom-$version-$platform
  # Its own intermediate files leave the checkout's build as it is.
  dotnet publish src/Headroom.Cli -c Release -r "$platform" --self-contained -o "$work/$name" -v q --nologo \
    --artifacts-path "$work/build" -p:Precompile=false -p:PublishReadyToRun=true -p:DebugType=none
  find "$work/$name/runtimes" -mindepth 1 -maxdepth 1 ! -name "$platform" -exec rm -r {} +
  rm "$work/$name"/*.xml
  cp LICENSE "$work/$name"
  if [[ $platform == win-* ]]; then
    archive=$archives/$name.zip
    rm -f "$archive"
    (cd "$work" && python3 -m zipfile --create "$archive" "$name")
  else
    archive=$archives/$name.tar.gz
    tar -czf "$archive" -C "$work" "$name"
  fi
  rm -r "${work:?}/$name"
  echo "$archive"
done
