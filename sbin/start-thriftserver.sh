#!/bin/sh
# Starts the server, with the flags of Spark's script of this name.
self=$(readlink -f "$0")
root=${self%/*/*}
. "$root/scripts/launch.sh"
launch skep start "$@"
