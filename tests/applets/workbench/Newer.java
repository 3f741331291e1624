package workbench;

import javacard.framework.*;
import javacard.security.*;

/** What came with Java Card 3.1. It is a class apart, so that the rest also runs where the API is 3.0.5. */
final class Newer {
    /** 0 builds an XEC key from a curve's name and the attributes; 1 answers a key's memory type; 2 its curve's name, if that is the card's one object for it. */
    static short run(Workbench bench, byte slot, byte action) {
        if (action == 0) {
            NamedParameterSpec curve = NamedParameterSpec.getInstance(Util.getShort(bench.in, bench.starts[0]));
            bench.slots[slot] = KeyBuilder.buildXECKey(curve, Util.getShort(bench.in, (short) (bench.starts[0] + 2)), false);
            return 0;
        }

        if (action == 1) {
            bench.out[0] = KeyBuilder.getMemoryType((Key) bench.slots[slot]);
            return 1;
        }

        NamedParameterSpec curve = ((XECKey) bench.slots[slot]).getParams();
        return curve == NamedParameterSpec.getInstance(curve.getName()) ? Util.setShort(bench.out, (short) 0, curve.getName()) : 0;
    }

    static void set(Key key, byte[] in, short at, short length) {
        if (key instanceof SM4Key) {
            ((SM4Key) key).setKey(in, at);
        } else {
            ((XECKey) key).setEncoded(in, at, length);
        }
    }

    static short get(Key key, byte[] out) {
        // From an offset, to show that the result is the offset after the key.
        short end = ((XECKey) key).getEncoded(out, (short) 7);
        return end == (short) (7 + ((XECKey) key).getEncodingLength()) ? Util.arrayCopyNonAtomic(out, (short) 7, out, (short) 0, (short) (end - 7)) : 0;
    }
}
