#!/bin/sh
# Stops the server of $SKEP_DATA_DIR.
self=$(readlink -f "$0")
root=${self%/*/*}
. "$root/scripts/launch.sh"
launch skep stop "$@"
