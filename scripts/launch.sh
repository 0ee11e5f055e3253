# Sourced by the commands in bin/ and sbin/, with $root set to the package's folder.

# launch ENTRY ARGS...: replaces the shell with dist/ENTRY.js.
launch() {
  entry=$root/dist/$1.js
  shift
  if ! command -v node >/dev/null; then
    echo 'skep: Node.js 20 or later is needed, and node is not on the PATH.' >&2
    exit 127
  fi
  [ -f "$entry" ] || node "$root/scripts/setup.mjs" >&2 || exit
  # Each running query holds a thread of this pool, and Node reads its size before any module runs.
  export UV_THREADPOOL_SIZE="${UV_THREADPOOL_SIZE:-64}"
  # Result buffers set off frequent collections of a small heap, and marking it in steps costs a third of the throughput.
  exec node --no-incremental-marking "$entry" "$@"
}
