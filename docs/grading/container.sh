#!/bin/sh
# Runs grade with these arguments, without a network and seeing only this folder. Run "npm install" here first, on Linux.
mkdir -p results
docker run --rm --network none --memory 8g --user "$(id -u)" -e HOME=/tmp \
  -v "$PWD:/work:ro" -v "$PWD/results:/results" -w /work node:22 \
  node_modules/.bin/minix-sched grade --out /results "$@"
