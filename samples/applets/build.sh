#!/bin/sh
# Rebuilds the CAP files of the samples and the tests. JC_HOME names a Java Card 3.2 development kit; a JDK from 8 to 19 must be on PATH.
# GP_HOME names a folder with GlobalPlatform's card API: its gpapi-globalplatform.jar, and its export files under exports/.
set -eu
cd "$(dirname "$0")"
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
rid=0xF0:0x6E:0x61:0x6E:0x6F

# convert FOLDER PLATFORM PACKAGE_ID [APPLET_CLASS APPLET_ID [APPLET_CLASS APPLET_ID]]
# Platform 3.2.0 gives CAP format 2.3. The others give 2.2 with source lines in a Debug component, and 2.1 without.
convert() {
    name=$(basename "$1")
    package=$(echo "$name" | tr -d -)
    javac -g -nowarn -source 7 -target 7 -Xlint:-options -cp "$JC_HOME/lib/api_classic-$2.jar:$GP_HOME/gpapi-globalplatform.jar:$work" -d "$work" "$1"/*.java
    java -cp "$JC_HOME/lib/*" com.sun.javacard.converter.Main -nobanner -i $debug -target "$2" -out CAP EXP \
        -classdir "$work" -exportpath "$work:$GP_HOME/exports" -d "$work" \
        ${4:+-applet "$rid:$5" "$package.$4"} ${6:+-applet "$rid:$7" "$package.$6"} "$package" "$rid:$3" 1.0
    cp "$work/$package/javacard/$package.cap" "$1/$name.cap"
}

debug=-debug
convert purse 3.0.4 0x01 Purse 0x01:0x01
convert careless-purse 3.0.4 0x02 CarelessPurse 0x01:0x01
convert leaky-signer 3.0.4 0x03 LeakySigner 0x03:0x01
convert piv-signer 3.0.5 0x21 PivSigner 0x21:0x01
convert ../../tests/applets/lab 3.2.0 0x10 Lab 0x10:0x01
convert ../../tests/applets/habits 3.0.5 0x30 Habits 0x30:0x01
debug=
convert pin-safe 3.0.4 0x04 PinSafe 0x04:0x01
convert workload 3.0.4 0x05 Workload 0x05:0x01
convert ../../tests/applets/multi 3.0.5 0x31 Multi 0x31:0x01
convert ../../tests/applets/secure 3.0.5 0x32 Secure 0x32:0x01
convert ../../tests/applets/library 3.0.5 0x11
convert ../../tests/applets/server 3.0.5 0x12 Server 0x12:0x01
convert ../../tests/applets/client 3.2.0 0x13 Client 0x13:0x01
convert ../../tests/applets/workbench 3.2.0 0x20 Workbench 0x20:0x01
convert ../../tests/applets/unsupported 3.0.5 0x14 Unsupported 0x14:0x01
convert ../../tests/applets/pair 3.0.5 0x15 First 0x15:0x01 Second 0x15:0x02
convert ../../tests/applets/refuser 3.0.5 0x16 Refuser 0x16:0x01
