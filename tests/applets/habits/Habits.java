package habits;

import javacard.framework.*;

/** Habits that real cards punish. It is not multiselectable. */
public class Habits extends Applet {
    private final byte[] from = new byte[600];
    private final byte[] to = new byte[600];
    private Object[] chain;

    public static void install(byte[] buffer, short offset, byte length) {
        new Habits().register(buffer, (short) (offset + 1), buffer[offset]);
    }

    public void process(APDU apdu) {
        if (selectingApplet()) {
            return;
        }
        byte[] buffer = apdu.getBuffer();
        byte p1 = buffer[ISO7816.OFFSET_P1];
        short p1p2 = Util.getShort(buffer, ISO7816.OFFSET_P1);
        switch (buffer[ISO7816.OFFSET_INS]) {
            case 0x01: read(apdu, buffer, p1); return;
            case 0x02: Util.arrayCopy(from, (short) 0, to, (short) 0, p1p2); return;
            case 0x03: Util.arrayCopyNonAtomic(from, (short) 0, to, (short) 0, p1p2); return;
            case 0x04: apdu.setOutgoingAndSend((short) 0, p1); return;
            case 0x10: keep(p1); return;
            case 0x11: JCSystem.makeTransientByteArray(p1p2, JCSystem.CLEAR_ON_RESET); return;
            case 0x12: chain = null; JCSystem.requestObjectDeletion(); return;
            case 0x13: apdu.setOutgoingAndSend((short) 0, Util.setShort(buffer, (short) 0, JCSystem.getAvailableMemory(p1))); return;
            case 0x14: apdu.setOutgoingAndSend((short) 0, Util.setShort(buffer, (short) 0, APDU.getProtocol())); return;
            case 0x15: refused(); return;
            default: ISOException.throwIt(ISO7816.SW_INS_NOT_SUPPORTED);
        }
    }

    /** 0: a byte too soon; 1: a copy too soon; 2: after receiving; 3: only what it has written itself. */
    private void read(APDU apdu, byte[] buffer, byte mode) {
        if (mode == 2) {
            apdu.setIncomingAndReceive();
        } else if (mode == 3) {
            buffer[ISO7816.OFFSET_CDATA] = 7;
        } else if (mode == 1) {
            Util.arrayCopyNonAtomic(buffer, ISO7816.OFFSET_CDATA, to, (short) 0, (short) 1);
            return;
        }
        to[0] = buffer[ISO7816.OFFSET_CDATA];
    }

    /** 0: nothing; 1: 300 bytes; 2: 200 bytes of RAM; 3: ten transient references. */
    private void keep(byte what) {
        if (what != 0) {
            Object kept = what == 1 ? (Object) new byte[300]
                : what == 2 ? (Object) JCSystem.makeTransientByteArray((short) 200, JCSystem.CLEAR_ON_RESET)
                : (Object) JCSystem.makeTransientObjectArray((short) 10, JCSystem.CLEAR_ON_RESET);
            chain = new Object[] {chain, kept};
        }
    }

    private static void refused() {
        try {
            javacard.security.MessageDigest.getInstance((byte) 99, false);
        } catch (javacard.security.CryptoException e) {
            ISOException.throwIt(ISO7816.SW_FUNC_NOT_SUPPORTED);
        }
    }
}
