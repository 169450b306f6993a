#!/bin/sh
# Runs every campaign in this folder. After an interruption, the same command goes on where it stopped.
# Usage: examples/papers/rerun.sh [OUT_DIR [OPTIONS OF headroom run]]
set -eu
here=$(dirname "$0")
out=${1:-results/papers}
[ $# -eq 0 ] || shift
dotnet build "$here/../../src/Headroom.Cli" -c Release -v quiet
for campaign in "$here"/*.yaml; do
  dotnet run --project "$here/../../src/Headroom.Cli" -c Release --no-build -- run "$campaign" --out "$out/$(basename "$campaign" .yaml)" "$@"
done
