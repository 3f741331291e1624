package pair;

import javacard.framework.*;

/** One of two applets in a package. They share a context, so each may use the other's objects. */
public class First extends Applet {
    static First instance;

    final byte[] note = {0x11};

    public static void install(byte[] parameters, short offset, byte length) {
        instance = new First();
        instance.register();
    }

    public void process(APDU apdu) {
        apdu.setOutgoingAndSend((short) 0, writeRunningApplet(apdu.getBuffer()));
    }

    short writeRunningApplet(byte[] buffer) {
        // A call from the second applet switches no context.
        if (JCSystem.getPreviousContextAID() != null) {
            ISOException.throwIt(ISO7816.SW_CONDITIONS_NOT_SATISFIED);
        }

        return JCSystem.getAID().getBytes(buffer, (short) 0);
    }
}
