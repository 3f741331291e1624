package client;

import javacard.framework.*;
import library.*;

/** Uses the server, in ways that the firewall allows (INS below 10) and forbids. SecurityException answers 6982. */
public class Client extends Applet {
    private static final byte[] SERVER = {(byte) 0xF0, 0x6E, 0x61, 0x6E, 0x6F, 0x12, 0x01};

    private Bank kept;

    public static void install(byte[] parameters, short offset, byte length) {
        new Client().register();
    }

    public void process(APDU apdu) {
        if (selectingApplet()) {
            return;
        }

        byte[] buffer = apdu.getBuffer();
        AID server = JCSystem.lookupAID(SERVER, (short) 0, (byte) SERVER.length);
        Bank bank = (Bank) JCSystem.getAppletShareableInterfaceObject(server, buffer[ISO7816.OFFSET_P1]);
        if (bank == null) {
            ISOException.throwIt(ISO7816.SW_FILE_NOT_FOUND);
        }

        try {
            apdu.setOutgoingAndSend((short) 0, Util.setShort(buffer, (short) 0, use(bank, buffer)));
        } catch (SecurityException e) {
            ISOException.throwIt(ISO7816.SW_SECURITY_STATUS_NOT_SATISFIED);
        }
    }

    private short use(Bank bank, byte[] buffer) {
        switch (buffer[ISO7816.OFFSET_INS]) {
            case 0x01: return (short) (bank.deposit((short) 100) - SERVER.length + 7);
            case 0x02: return Util.getShort(buffer, (short) (bank.writeCaller(buffer) - 2));
            case 0x03: return (short) (new Tally().add((short) 5) + Tally.made);
            case 0x04: bank.fail(ISO7816.SW_FILE_FULL); return 0;
            case 0x05: kept = bank; return 0;
            case 0x06: kept = null; return 0;
            case 0x10: return bank.leakArray()[0];
            case 0x11: return bank.leakArray()[0] = 1;
            case 0x12: return (short) bank.leakArray().length;
            case 0x13: return Util.arrayCopy(bank.leakArray(), (short) 0, buffer, (short) 0, (short) 1);
            case 0x14: return Util.arrayFillNonAtomic(bank.leakArray(), (short) 0, (short) 1, (byte) 0);
            case 0x15: return bank.leakTally().total;
            case 0x16: return bank.leakTally().total = 1;
            case 0x17: return bank.leakTally().add((short) 1);
            case 0x18: return (short) ((Object) bank instanceof Applet ? 1 : 0);
            case 0x19: return bank.writeCaller(new byte[16]);
            default: return bank.readTransient();
        }
    }
}
