package refuser;

import javacard.framework.*;

/** Ends each command in an ISOException of its own, whose getReason does what INS says. */
public class Refuser extends Applet {
    public static void install(byte[] buffer, short offset, byte length) {
        new Refuser().register();
    }

    public void process(APDU apdu) {
        if (!selectingApplet()) {
            throw new Refusal(apdu.getBuffer()[ISO7816.OFFSET_INS]);
        }
    }

    static class Refusal extends ISOException {
        private final byte mode;

        Refusal(byte mode) {
            super(ISO7816.SW_WRONG_DATA);
            this.mode = mode;
        }

        /** 1: change the reason; 2: make garbage first; 3: throw itself; 4: never return. */
        public short getReason() {
            for (short i = 0; mode == 2 && i < 200; i++) {
                byte[] garbage = new byte[200];
            }

            if (mode == 3) {
                throw this;
            }

            while (mode == 4) {
            }

            return (short) (super.getReason() + mode);
        }
    }
}
