#!/bin/sh
# Takes one SSD1680 unit through a station: check, measure VCOM, burn it, verify, test, log.
# THIS BURNS OTP WITHOUT ASKING. Rehearse it with EPDCTL_DEVICE=sim:DIR.
#
# Usage: factory.sh SERIAL FOLDER [LIMITS]
# $EPDCTL_PANEL names the panel, and $EPDCTL_DEVICE this fixture's adapter.
#
# Exit 0: the unit is good.
#      1: the unit is bad.
#      2: wrong usage.
#      3: the fixture or its set-up failed; the unit has not been judged.
set -u

usage() {
    echo "$0: $1" >&2
    echo "Usage: $0 SERIAL FOLDER [LIMITS]" >&2
    exit 2
}

[ $# -eq 2 ] || [ $# -eq 3 ] || usage "give a serial number and a folder for the records"
serial=$1
folder=$2
limits=${3:-$(dirname "$0")/factory.limits}

# The serial becomes a file name, and a scanner can send anything.
case $serial in
'' | [.-]* | *[!A-Za-z0-9._-]*) usage "a serial has letters and digits, and then also . _ -" ;;
esac
[ -r "$limits" ] || usage "cannot read $limits"
window=$(awk '$1 == "vcom" && $3 == ".." && $2 + 0 < $4 + 0 && $4 + 0 < 0 { print $2, $4 }' <"$limits")
[ -n "$window" ] || usage "$limits needs a line such as: vcom -1.8 .. -1.0 V"
if ! mkdir -p -- "$folder" || ! true >>"$folder/verdicts.txt"; then
    usage "cannot write in $folder"
fi

# Ends the run unless the status is 0. Only epdctl's exit 1 blames the unit.
judge() {
    case $1 in
    0) ;;
    1) finish 1 FAIL "$2" ;;
    *) finish 3 ERROR "$2 (exit $1)" ;;
    esac
}

# One line for each run, also for a unit that never gets as far as the test.
finish() {
    echo "$(date -u +%Y-%m-%dT%H:%M:%SZ) $serial $2 $3" | tee -a -- "$folder/verdicts.txt" || exit 3
    exit "$1"
}

# Prints a number from the JSON object in $reply.
number() {
    printf '%s\n' "$reply" | tr , '\n' | sed -n "s/.*\"$1\": *\([-0-9.]*\).*/\1/p" | head -n 1
}

calibrate() {
    reply=$(epdctl vcom measure --json)
    judge $? measure
    volts=$(number volts)
    echo "$window $volts" | awk '{ exit !($1 <= $3 && $3 <= $2) }' ||
        finish 1 FAIL "measure ($volts V is outside the limits)"

    epdctl vcom program "$volts" --vpp internal --confirm-burn \
        --serial "$serial" --log "$folder/units.jsonl"
    judge $? program

    reply=$(epdctl vcom get --from chip --json)
    judge $? verify
    [ "$(number volts)" = "$volts" ] || finish 1 FAIL "verify ($(number volts) V, not $volts V)"
}

# The supply is the fixture's, so a low one does not blame the unit.
reply=$(epdctl status --json)
judge $? check
case $reply in
*'"supply_low": true'*) finish 3 ERROR "check (the supply is low)" ;;
esac

# Burn nothing into a unit that fails anyway.
{
    grep -Ev '^(vcom|refresh-ms|clear)[[:space:]]' <"$limits"
    printf '%s skip\n' vcom refresh-ms clear
} | epdctl test --quiet --limits - --serial "$serial" --log "$folder/checks.jsonl" >/dev/null
judge $? check

# There is one spare VCOM slot, so a unit that comes back for a retest keeps its value.
reply=$(epdctl otp read --json)
judge $? check
case $reply in
*'"vcom_slot": "default"'*) calibrate ;;
esac

epdctl test --limits "$limits" --serial "$serial" \
    --log "$folder/units.jsonl" --junit "$folder/$serial.xml"
judge $? test
finish 0 PASS test
