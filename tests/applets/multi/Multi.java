package multi;

import javacard.framework.*;

/** Keeps a log of how its instances are selected: 1 select, 2 deselect; 3 and 4 with an active package; 5 and 6 with an active instance. */
public class Multi extends Applet implements MultiSelectable {
    private static final byte[] log = new byte[32];
    private static short logged;
    private static boolean refuses;

    private final byte[] onDeselect = JCSystem.makeTransientByteArray((short) 1, JCSystem.CLEAR_ON_DESELECT);

    public static void install(byte[] buffer, short offset, byte length) {
        new Multi().register(buffer, (short) (offset + 1), buffer[offset]);
    }

    public boolean select() {
        return note(1);
    }

    public void deselect() {
        note(2);
    }

    public boolean select(boolean isActive) {
        return note(isActive ? 5 : 3);
    }

    public void deselect(boolean isActive) {
        note(isActive ? 6 : 4);
    }

    public void process(APDU apdu) {
        byte[] buffer = apdu.getBuffer();
        switch (selectingApplet() ? 0 : buffer[ISO7816.OFFSET_INS]) {
            case 1:
                Util.arrayCopyNonAtomic(log, (short) 0, buffer, (short) 0, logged);
                apdu.setOutgoingAndSend((short) 0, logged);
                logged = 0;
                break;
            case 2:
                buffer[0] = APDU.getCLAChannel();
                buffer[1] = ++onDeselect[0];
                apdu.setOutgoingAndSend((short) 0, (short) 2);
                break;
            case 3:
                refuses = true;
                break;
            case 4:
                AID other = JCSystem.lookupAID(buffer, ISO7816.OFFSET_CDATA, (byte) apdu.setIncomingAndReceive());
                buffer[0] = (byte) (JCSystem.isAppletActive(other) ? 1 : 0);
                apdu.setOutgoingAndSend((short) 0, (short) 1);
                break;
        }
    }

    /** An entry is the event, then the channel, in a hex digit each. */
    private static boolean note(int event) {
        log[logged++] = (byte) ((event << 4) | JCSystem.getAssignedChannel());
        return !refuses;
    }
}
