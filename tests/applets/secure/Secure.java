package secure;

import javacard.framework.*;
import org.globalplatform.*;

/** Uses org.globalplatform. Every command is unwrapped and every response wrapped. */
public class Secure extends Applet implements Personalization {
    private final CVM pin = GPSystem.getCVM(GPSystem.CVM_GLOBAL_PIN);
    private byte personal;

    public static void install(byte[] buffer, short offset, byte length) {
        new Secure().register(buffer, (short) (offset + 1), buffer[offset]);
    }

    public short processData(byte[] in, short inOffset, short length, byte[] out, short outOffset) {
        byte old = personal;
        personal = in[(short) (inOffset + ISO7816.OFFSET_CDATA)];
        out[outOffset] = old;
        return 1;
    }

    public void process(APDU apdu) {
        if (selectingApplet()) {
            return;
        }
        byte[] buffer = apdu.getBuffer();
        SecureChannel channel = GPSystem.getSecureChannel();
        if (buffer[ISO7816.OFFSET_INS] == 0x50 || buffer[ISO7816.OFFSET_INS] == (byte) 0x82) {
            apdu.setOutgoingAndSend(ISO7816.OFFSET_CDATA, channel.processSecurity(apdu));
            return;
        }
        short length = (short) (channel.unwrap(buffer, (short) 0, (short) (apdu.setIncomingAndReceive() + 5)) - 5);
        if (buffer[ISO7816.OFFSET_INS] == 0x01) {
            Util.arrayCopyNonAtomic(buffer, ISO7816.OFFSET_CDATA, buffer, (short) 0, length);
        } else {
            length = 1;
            buffer[0] = run(channel, buffer);
        }
        apdu.setOutgoingAndSend((short) 0, channel.wrap(buffer, (short) 0, Util.setShort(buffer, length, ISO7816.SW_NO_ERROR)));
    }

    private byte run(SecureChannel channel, byte[] buffer) {
        byte p1 = buffer[ISO7816.OFFSET_P1];
        byte length = buffer[ISO7816.OFFSET_LC];
        switch (buffer[ISO7816.OFFSET_INS]) {
            case 0x02: return channel.getSecurityLevel();
            case 0x03: channel.decryptData(buffer, (short) 5, channel.encryptData(buffer, (short) 5, length)); return buffer[5];
            case 0x04: return personal;
            case 0x10: return flag(pin.update(buffer, ISO7816.OFFSET_CDATA, length, p1));
            case 0x11: return (byte) pin.verify(buffer, ISO7816.OFFSET_CDATA, length, p1);
            case 0x12: return (byte) ((flag(pin.isVerified()) << 6) | (flag(pin.isBlocked()) << 5) | (flag(pin.isSubmitted()) << 4) | pin.getTriesRemaining());
            case 0x13: return flag(pin.resetAndUnblockState());
            case 0x20: return flag(GPSystem.setCardContentState(p1));
            case 0x21: return GPSystem.getRegistryEntry(null).getState();
            case 0x22: return flag(GPSystem.getRegistryEntry(null).isPrivileged(p1));
            case 0x23: return flag(GPSystem.setATRHistBytes(buffer, ISO7816.OFFSET_CDATA, length));
            case 0x24: return flag(GPSystem.lockCard());
            default: return GPSystem.getCardState();
        }
    }

    private static byte flag(boolean value) {
        return (byte) (value ? 1 : 0);
    }
}
