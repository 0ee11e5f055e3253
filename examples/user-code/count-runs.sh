#!/bin/sh
# A reducer for TRANSFORM: reads sorted words, and writes each once, with its count after a tab.
uniq -c | awk '{ print $2 "\t" $1 }'
