package pivsigner;

import javacard.framework.*;
import javacard.security.*;
import javacardx.crypto.Cipher;

/**
 * As much of a PIV card (NIST SP 800-73) as yubico-piv-tool needs to make a P-256 key and sign with it. The PIN is 123456, and the
 * management key is that tool's default. Every slot is the same key.
 */
public class PivSigner extends Applet {
    private static final byte[] MANAGEMENT_KEY = { 1, 2, 3, 4, 5, 6, 7, 8, 1, 2, 3, 4, 5, 6, 7, 8, 1, 2, 3, 4, 5, 6, 7, 8 };
    private static final byte[] FIRST_PIN = { '1', '2', '3', '4', '5', '6', -1, -1 };
    private static final byte TRIPLE_DES = 0x03, P256 = 0x11;
    private static final byte TEMPLATE = 0x7C, WITNESS = (byte) 0x80, RESPONSE = (byte) 0x82;
    private static final short ZERO = 0, BLOCK = 8, HASH = 32, DATA = ISO7816.OFFSET_CDATA, SPARE = 128;

    private final OwnerPIN pin = new OwnerPIN((byte) 3, (byte) 8);
    private final DESKey managementKey = (DESKey) KeyBuilder.buildKey(KeyBuilder.TYPE_DES, KeyBuilder.LENGTH_DES3_3KEY, false);
    private final KeyPair pair = new KeyPair(KeyPair.ALG_EC_FP, KeyBuilder.LENGTH_EC_FP_256);
    private final Cipher cipher = Cipher.getInstance(Cipher.ALG_DES_ECB_NOPAD, false);
    private final Signature signer = Signature.getInstance(Signature.ALG_ECDSA_SHA_256, false);
    private final RandomData random = RandomData.getInstance(RandomData.ALG_KEYGENERATION);
    private final byte[] witness = JCSystem.makeTransientByteArray(BLOCK, JCSystem.CLEAR_ON_DESELECT);

    // Whether a witness awaits its answer, and whether the management key has been shown.
    private final boolean[] session = JCSystem.makeTransientBooleanArray((short) 2, JCSystem.CLEAR_ON_DESELECT);

    private PivSigner() {
        pin.update(FIRST_PIN, ZERO, (byte) FIRST_PIN.length);
        managementKey.setKey(MANAGEMENT_KEY, ZERO);
        cipher.init(managementKey, Cipher.MODE_ENCRYPT);
    }

    public static void install(byte[] parameters, short offset, byte length) {
        new PivSigner().register();
    }

    public void process(APDU apdu) {
        if (selectingApplet()) {
            return;
        }

        byte[] buffer = apdu.getBuffer();
        short length = apdu.setIncomingAndReceive();
        switch (buffer[ISO7816.OFFSET_INS]) {
            case 0x20:
                require(length == 0 ? pin.isValidated() : pin.check(buffer, DATA, (byte) length), (short) (0x63C0 + pin.getTriesRemaining()));
                return;
            case 0x47:
                length = generate(buffer);
                break;
            case (byte) 0x87:
                length = buffer[ISO7816.OFFSET_P1] == TRIPLE_DES ? authenticate(buffer, length) : sign(buffer, length);
                break;
            case (byte) 0xFD:
                // The tool insists on a version. 1.0.0 asks nothing more of the card.
                Util.arrayFillNonAtomic(buffer, ZERO, (short) 3, (byte) 0);
                buffer[0] = 1;
                length = 3;
                break;
            default:
                ISOException.throwIt(ISO7816.SW_INS_NOT_SUPPORTED);
        }

        apdu.setOutgoingAndSend(ZERO, length);
    }

    private static void require(boolean condition, short status) {
        if (!condition) {
            ISOException.throwIt(status);
        }
    }

    /** Puts the header before a value that starts at offset 4. */
    private static short wrap(byte[] buffer, byte tag, short length) {
        buffer[0] = TEMPLATE;
        buffer[1] = (byte) (length + 2);
        buffer[2] = tag;
        buffer[3] = (byte) length;
        return (short) (length + 4);
    }

    /** The card sends an encrypted witness. The host returns it decrypted, with a challenge for the card to encrypt. */
    private short authenticate(byte[] buffer, short length) {
        if (length == 4) {
            random.nextBytes(witness, ZERO, BLOCK);
            session[0] = true;
            return wrap(buffer, WITNESS, cipher.doFinal(witness, ZERO, BLOCK, buffer, (short) 4));
        }

        session[1] = session[0] && Util.arrayCompare(buffer, (short) (DATA + 4), witness, ZERO, BLOCK) == 0;
        session[0] = false;
        require(session[1], ISO7816.SW_SECURITY_STATUS_NOT_SATISFIED);
        return wrap(buffer, RESPONSE, cipher.doFinal(buffer, (short) (DATA + 6 + BLOCK), BLOCK, buffer, (short) 4));
    }

    private short generate(byte[] buffer) {
        require(session[1], ISO7816.SW_SECURITY_STATUS_NOT_SATISFIED);
        require(buffer[(short) (DATA + 4)] == P256, ISO7816.SW_WRONG_DATA);

        // Without the transaction, a tear could leave a new public key beside the old private one.
        JCSystem.beginTransaction();
        pair.genKeyPair();
        JCSystem.commitTransaction();

        short length = ((ECPublicKey) pair.getPublic()).getW(buffer, (short) 5);
        Util.setShort(buffer, ZERO, (short) 0x7F49);
        buffer[2] = (byte) (length + 2);
        buffer[3] = (byte) 0x86;
        buffer[4] = (byte) length;
        return (short) (length + 5);
    }

    private short sign(byte[] buffer, short length) {
        require(pin.isValidated(), ISO7816.SW_SECURITY_STATUS_NOT_SATISFIED);
        require(length == (short) (6 + HASH) && pair.getPrivate().isInitialized(), ISO7816.SW_WRONG_DATA);
        Util.arrayCopyNonAtomic(buffer, (short) (DATA + 6), buffer, SPARE, HASH);
        signer.init(pair.getPrivate(), Signature.MODE_SIGN);
        return wrap(buffer, RESPONSE, signer.signPreComputedHash(buffer, SPARE, HASH, buffer, (short) 4));
    }
}
