package lab;

import javacard.framework.*;
import javacardx.apdu.ExtendedLength;

/** The applet that the card's tests drive. An exception of the API comes back as 65, a digit for its class, and its reason. */
public class Lab extends Applet implements ExtendedLength, AppletEvent {
    private static short staticCounter;
    private static short uninstalls;

    private final byte[] data = new byte[8];
    private final byte[] onReset = JCSystem.makeTransientByteArray((short) 8, JCSystem.CLEAR_ON_RESET);
    private final byte[] onDeselect = JCSystem.makeTransientByteArray((short) 1, JCSystem.CLEAR_ON_DESELECT);
    private final Object[] held = JCSystem.makeTransientObjectArray((short) 1, JCSystem.CLEAR_ON_DESELECT);
    private final OwnerPIN pin = new OwnerPIN((byte) 3, (byte) 4);
    private final byte[] parameters;
    private final Security security = new Security();
    private short counter;
    private Object link;
    private Object[] chain;
    private boolean refusesSelection;

    private Lab(byte[] buffer, short offset) {
        parameters = new byte[buffer[offset]];
        Util.arrayCopy(buffer, (short) (offset + 1), parameters, (short) 0, buffer[offset]);
        pin.update(new byte[] {1, 2, 3, 4}, (short) 0, (byte) 4);
    }

    /** Install data that starts with EE makes it fail after registering, and with ED not register. */
    public static void install(byte[] buffer, short offset, byte length) {
        short privileges = (short) (offset + buffer[offset] + 1);
        Lab lab = new Lab(buffer, (short) (privileges + buffer[privileges] + 1));
        byte first = lab.parameters.length > 0 ? lab.parameters[0] : 0;
        if (first != (byte) 0xED) {
            lab.register(buffer, (short) (offset + 1), buffer[offset]);
        }

        if (first == (byte) 0xEE) {
            staticCounter = 99;
            ISOException.throwIt(ISO7816.SW_WRONG_DATA);
        }
    }

    public boolean select() {
        return !refusesSelection;
    }

    public void uninstall() {
        uninstalls++;
    }

    public void process(APDU apdu) {
        if (selectingApplet()) {
            return;
        }

        try {
            dispatch(apdu, apdu.getBuffer());
        } catch (SystemException e) {
            ISOException.throwIt((short) (0x6510 | e.getReason()));
        } catch (TransactionException e) {
            ISOException.throwIt((short) (0x6520 | e.getReason()));
        } catch (APDUException e) {
            ISOException.throwIt((short) (0x6530 | e.getReason()));
        } catch (javacard.security.CryptoException e) {
            ISOException.throwIt((short) (0x6540 | e.getReason()));
        }
    }

    private void dispatch(APDU apdu, byte[] buffer) {
        byte p1 = buffer[ISO7816.OFFSET_P1];
        short p1p2 = Util.getShort(buffer, ISO7816.OFFSET_P1);
        short length = 0;
        switch (buffer[ISO7816.OFFSET_INS]) {
            case 0x01: echo(apdu, buffer); return;
            case 0x02: SelfChecks.run(p1, apdu); return;
            case 0x03: length = Util.arrayCopy(parameters, (short) 0, buffer, (short) 0, (short) parameters.length); break;
            case 0x04: length = JCSystem.getAID().getBytes(buffer, (short) 0); break;
            case 0x05: refusesSelection = true; return;
            case 0x06: apdu.setOutgoingAndSend((short) 0, (short) 2); ISOException.throwIt(p1p2); return;
            case 0x07: length = Util.setShort(buffer, (short) 0, apdu.setOutgoing()); apdu.setOutgoingLength(length); apdu.sendBytes((short) 0, length); return;
            case 0x08: length = Util.setShort(buffer, (short) 0, uninstalls); break;
            case 0x10: length = describe(buffer); break;
            case 0x11: change(p1, buffer); return;
            case 0x12: overflowCommitBuffer(); return;
            case 0x13: Util.arrayCopy(buffer, ISO7816.OFFSET_CDATA, onReset, (short) 0, apdu.setIncomingAndReceive()); return;
            case 0x20: verify(p1, buffer, (byte) apdu.setIncomingAndReceive()); return;
            case 0x30: fill(); return;
            case 0x31: chain = null; if (p1 != 0) { JCSystem.requestObjectDeletion(); } return;
            case 0x32: length = Util.setShort(buffer, (short) 0, JCSystem.getAvailableMemory(p1)); break;
            case 0x33: JCSystem.makeTransientByteArray(p1p2, JCSystem.CLEAR_ON_RESET); return;
            case 0x34: length = Util.setShort(buffer, (short) 0, churn(p1p2)); break;
            case 0x35: link = new byte[p1p2]; return;
            case 0x50: loop(p1); return;
            case 0x51: recurse(); return;
            case 0x52: data[p1] = 0; return;
            case 0x53: SensitiveArrays.isIntegritySensitiveArraysSupported(); return;
            default: length = security.process(buffer, apdu.setIncomingAndReceive());
        }

        apdu.setOutgoingAndSend((short) 0, length);
    }

    private static void echo(APDU apdu, byte[] buffer) {
        short count = apdu.setIncomingAndReceive();
        byte[] all = new byte[apdu.getIncomingLength()];
        for (short at = 0, from = apdu.getOffsetCdata(); count > 0; count = apdu.receiveBytes(from = 0)) {
            at = Util.arrayCopyNonAtomic(buffer, from, all, at, count);
        }

        apdu.setOutgoing();
        apdu.setOutgoingLength((short) all.length);
        apdu.sendBytesLong(all, (short) 0, (short) all.length);
    }

    /** What transactions cover, then what they do not, then what is transient. */
    private short describe(byte[] buffer) {
        buffer[0] = (byte) counter;
        buffer[1] = (byte) staticCounter;
        buffer[2] = (byte) (link == null ? 0 : 1);
        Util.arrayCopy(data, (short) 0, buffer, (short) 3, (short) 5);
        buffer[8] = pin.getTriesRemaining();
        buffer[9] = (byte) (pin.isValidated() ? 1 : 0);
        buffer[10] = onReset[0];
        buffer[11] = onDeselect[0];
        buffer[12] = (byte) (held[0] == null ? 0 : 1);
        return 13;
    }

    /** 0: no transaction; 1: commit; 2: abort; 3: leave it open; 4: throw within it; 5: nest; 6: loop within it. */
    private void change(byte mode, byte[] buffer) {
        if (mode != 0) {
            JCSystem.beginTransaction();
        }

        counter++;
        staticCounter++;
        link = link == null ? data : null;
        data[0]++;
        buffer[0] = buffer[1] = (byte) counter;
        Util.arrayCopy(buffer, (short) 0, data, (short) 1, (short) 2);
        Util.arrayCopyNonAtomic(buffer, (short) 0, data, (short) 3, (short) 2);
        onReset[0]++;
        onDeselect[0]++;
        held[0] = data;
        switch (mode) {
            case 1: JCSystem.commitTransaction(); break;
            case 2: JCSystem.abortTransaction(); break;
            case 4: ISOException.throwIt(ISO7816.SW_FILE_FULL); break;
            case 5: JCSystem.beginTransaction(); break;
            case 6: loop((byte) 0); break;
        }
    }

    private void overflowCommitBuffer() {
        JCSystem.beginTransaction();
        while (true) {
            counter++;
        }
    }

    /** With P1 set, within a transaction that also changes a field and is then aborted. */
    private void verify(byte inTransaction, byte[] buffer, byte length) {
        if (inTransaction != 0) {
            JCSystem.beginTransaction();
            counter++;
        }

        boolean isRight = pin.check(buffer, ISO7816.OFFSET_CDATA, length);
        if (inTransaction != 0) {
            JCSystem.abortTransaction();
        }

        if (!isRight) {
            ISOException.throwIt((short) (0x63C0 | pin.getTriesRemaining()));
        }
    }

    private void fill() {
        while (true) {
            chain = new Object[] {chain};
        }
    }

    /** Makes garbage while locals, a transient array and a field hold live objects, and adds up what those contain. */
    private short churn(short rounds) {
        short[] local = {0};
        held[0] = new short[] {0};
        for (short i = 0; i < rounds; i++) {
            link = new byte[(short) (i & 63)];
            local = new short[] {(short) (local[0] + ((byte[]) link).length)};
            held[0] = new short[] {(short) (((short[]) held[0])[0] + 1)};
        }

        link = null;
        return (short) (local[0] + ((short[]) held[0])[0]);
    }

    private void loop(byte throwing) {
        while (true) {
            try {
                onReset[(short) (7 + throwing)] = 0;
            } catch (RuntimeException e) {
                // Round again.
            }
        }
    }

    private void recurse() {
        recurse();
    }
}
