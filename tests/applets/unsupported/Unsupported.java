package unsupported;

import javacard.framework.*;
import javacardx.framework.math.BigNumber;

/** Needs a package that the card does not have. */
public class Unsupported extends Applet {
    public static void install(byte[] parameters, short offset, byte length) {
        new Unsupported().register();
    }

    public void process(APDU apdu) {
        new BigNumber((short) 8);
    }
}
