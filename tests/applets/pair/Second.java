package pair;

import javacard.framework.*;

/** Answers with the AID that a method of the first applet runs under, then with that applet's note. */
public class Second extends Applet {
    public static void install(byte[] parameters, short offset, byte length) {
        new Second().register();
    }

    public void process(APDU apdu) {
        byte[] buffer = apdu.getBuffer();
        short length = First.instance.writeRunningApplet(buffer);
        buffer[length++] = First.instance.note[0];
        apdu.setOutgoingAndSend((short) 0, length);
    }
}
