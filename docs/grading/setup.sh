#!/bin/sh
# Gradescope runs this once. Beside it lie Node's own .tar.gz for Linux, and the .tgz that "npm pack" makes of minix-sched.
set -e
cd "${AUTOGRADER:-/autograder}/source"
mkdir -p node
tar -xzf node-*.tar.gz -C node --strip-components=1
PATH="$PWD/node/bin:$PATH"
npm install --prefix . ./minix-sched-*.tgz
