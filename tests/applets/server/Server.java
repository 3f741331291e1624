package server;

import javacard.framework.*;
import library.*;

/** Shares itself unless asked with parameter 1, and hands out objects that the firewall must keep closed. */
public class Server extends Applet implements Bank {
    private final byte[] secret = {42};
    private final byte[] session = JCSystem.makeTransientByteArray((short) 1, JCSystem.CLEAR_ON_DESELECT);
    private final Tally tally = new Tally() {
        protected short weigh(short amount) {
            return twice(amount);
        }
    };

    public static void install(byte[] parameters, short offset, byte length) {
        new Server().register();
    }

    public Shareable getShareableInterfaceObject(AID client, byte parameter) {
        if (parameter == 2) {
            // The command is the client's, so this must throw.
            APDU.getCurrentAPDUBuffer();
        }

        return parameter == 1 ? null : this;
    }

    public void process(APDU apdu) {
        apdu.setOutgoingAndSend((short) 0, Util.setShort(apdu.getBuffer(), (short) 0, tally.total));
    }

    public short deposit(short amount) {
        // Allocating here makes the collector move the caller's hidden references.
        return tally.add((short) new byte[amount].length);
    }

    public short writeCaller(byte[] buffer) {
        return JCSystem.getPreviousContextAID().getBytes(buffer, (short) 0);
    }

    public byte[] leakArray() {
        return secret;
    }

    public Tally leakTally() {
        return tally;
    }

    public byte readTransient() {
        return session[0];
    }

    public void fail(short reason) {
        ISOException.throwIt(reason);
    }
}
