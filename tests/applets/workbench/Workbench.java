package workbench;

import javacard.framework.*;
import javacard.security.*;
import javacardx.apdu.ExtendedLength;
import javacardx.crypto.*;

/**
 * Makes one call of the cryptographic API for each command, on objects that it keeps in numbered slots. P1 is a slot. The data is
 * a series of arguments, each after its length in two bytes. A CryptoException answers 654x, a PINException 655x and a
 * SystemException 656x, where x is the reason.
 */
public class Workbench extends Applet implements ExtendedLength {
    final Object[] slots = new Object[8];
    final byte[] in = JCSystem.makeTransientByteArray((short) 700, JCSystem.CLEAR_ON_DESELECT);
    final byte[] out = JCSystem.makeTransientByteArray((short) 520, JCSystem.CLEAR_ON_DESELECT);
    final short[] starts = JCSystem.makeTransientShortArray((short) 4, JCSystem.CLEAR_ON_DESELECT);
    final short[] lengths = JCSystem.makeTransientShortArray((short) 4, JCSystem.CLEAR_ON_DESELECT);

    public static void install(byte[] parameters, short offset, byte length) {
        new Workbench().register();
    }

    public void process(APDU apdu) {
        if (selectingApplet()) {
            return;
        }

        byte[] buffer = apdu.getBuffer();
        byte instruction = buffer[ISO7816.OFFSET_INS], slot = buffer[ISO7816.OFFSET_P1], detail = buffer[ISO7816.OFFSET_P2];
        receive(apdu);
        short length = 0;
        try {
            length = run(instruction, slot, detail);
        } catch (CryptoException e) {
            ISOException.throwIt((short) (0x6540 + e.getReason()));
        } catch (PINException e) {
            ISOException.throwIt((short) (0x6550 + e.getReason()));
        } catch (SystemException e) {
            ISOException.throwIt((short) (0x6560 + e.getReason()));
        }

        apdu.setOutgoing();
        apdu.setOutgoingLength(length);
        apdu.sendBytesLong(out, (short) 0, length);
    }

    byte number(short index) {
        return in[(short) (starts[0] + index)];
    }

    short answer(boolean value) {
        out[0] = (byte) (value ? 1 : 0);
        return 1;
    }

    private void receive(APDU apdu) {
        short count = apdu.setIncomingAndReceive(), end = 0;
        for (short from = apdu.getOffsetCdata(); count > 0; count = apdu.receiveBytes(from)) {
            end = Util.arrayCopyNonAtomic(apdu.getBuffer(), from, in, end, count);
        }

        for (short i = 0, at = 0; i < 4; i++) {
            lengths[i] = at < end ? Util.getShort(in, at) : -1;
            starts[i] = (short) (at + 2);
            at = at < end ? (short) (starts[i] + lengths[i]) : at;
        }
    }

    private short run(byte instruction, byte slot, byte detail) {
        Object target = slots[slot];
        switch (instruction) {
            case 0x02:
                slots[slot] = make(detail);
                return 0;
            case 0x04:
                return Keys.access(this, (Key) target, detail);
            case 0x06:
                generate(slot, detail);
                return 0;
            case 0x08:
                Engines.init(this, target, (Key) slots[(byte) (detail >> 2)], (byte) (detail & 3));
                return 0;
            case 0x0A:
                return Engines.step(this, target, detail);
            case 0x0C:
                return Engines.oneShot(this, (Key) target, detail);
            case 0x0E:
                return pin((OwnerPINx) target, detail);
            default:
                return Newer.run(this, slot, detail);
        }
    }

    private Object make(byte what) {
        byte a = number((short) 0), b = number((short) 1), c = number((short) 2);
        short size = Util.getShort(in, (short) (starts[0] + 3));
        switch (what) {
            case 0: return KeyBuilder.buildKey(a, size, b != 0);
            case 1: return KeyBuilder.buildKey(a, b, size, false);
            case 2: return KeyBuilder.buildKeyWithSharedDomain(a, b, (Key) slots[c], false);
            case 3: return Cipher.getInstance(a, false);
            case 4: return Cipher.getInstance(a, b, false);
            case 5: return Signature.getInstance(a, false);
            case 6: return Signature.getInstance(a, b, c, false);
            case 7: return MessageDigest.getInstance(a, false);
            case 8: return MessageDigest.getInitializedMessageDigestInstance(a, false);
            case 9: return KeyAgreement.getInstance(a, false);
            case 10: return Checksum.getInstance(a, false);
            case 11: return OwnerPINBuilder.buildOwnerPIN(a, b, c);
            case 12:
                KeyPair pair = new KeyPair(a, size);
                slots[1] = pair.getPrivate();
                return pair.getPublic();
            default:
                JCSystem.requestObjectDeletion();
                return null;
        }
    }

    /** The private key is in the slot after the public one. 1 commits a transaction round the work, and 2 aborts it. */
    private void generate(byte slot, byte transaction) {
        KeyPair pair = new KeyPair((PublicKey) slots[slot], (PrivateKey) slots[(byte) (slot + 1)]);
        if (transaction != 0) {
            JCSystem.beginTransaction();
        }

        pair.genKeyPair();
        if (transaction == 1) {
            JCSystem.commitTransaction();
        } else if (transaction == 2) {
            JCSystem.abortTransaction();
        }
    }

    /** Answers the tries left, their limit, and whether the PIN is validated. */
    private short pin(OwnerPINx pin, byte action) {
        switch (action) {
            case 0: pin.update(in, starts[0], (byte) lengths[0]); break;
            case 1: pin.check(in, starts[0], (byte) lengths[0]); break;
            case 2: pin.setTryLimit(number((short) 0)); break;
            case 3: pin.setTriesRemaining(number((short) 0)); break;
            default: ((OwnerPINxWithPredecrement) pin).decrementTriesRemaining();
        }

        out[0] = pin.getTriesRemaining();
        out[1] = pin.getTryLimit();
        out[2] = (byte) (pin.isValidated() ? 1 : 0);
        return 3;
    }
}
