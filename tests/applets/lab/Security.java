package lab;

import javacard.framework.*;
import javacard.security.*;
import javacardx.crypto.Cipher;

/** Passes a command's data through the security API. P1 is the algorithm. A key comes first in the data, after its length. */
class Security {
    private static final short DATA = ISO7816.OFFSET_CDATA;

    /** The tests change the table in which CAP 2.3 maps this class's tokens to those of MessageDigest. */
    public static class OwnDigest extends MessageDigest {
        public byte added() { return 1; }
        public byte getLength() { return 2; }
        public short doIntermediateMessageDigest(byte[] out, short offset) { return 3; }
        public byte getAlgorithm() { return 0; }
        public short doFinal(byte[] in, short offset, short length, byte[] out, short outOffset) { return 0; }
        public void update(byte[] in, short offset, short length) { }
        public void reset() { }
    }

    private Key key;

    short process(byte[] buffer, short length) {
        byte algorithm = buffer[ISO7816.OFFSET_P1];
        byte p2 = buffer[ISO7816.OFFSET_P2];
        short keyLength = (short) (buffer[DATA] & 0xFF);
        short at = (short) (DATA + 1 + keyLength);
        short rest = (short) (length - 1 - keyLength);
        switch (buffer[ISO7816.OFFSET_INS]) {
            case 0x40:
                MessageDigest digest = MessageDigest.getInstance(algorithm, false);
                digest.update(buffer, (short) 0, (short) 3);
                digest.reset();
                digest.update(buffer, DATA, p2);
                return digest.doFinal(buffer, (short) (DATA + p2), (short) (length - p2), buffer, (short) 0);
            case 0x41:
                return mac(algorithm, buffer, keyLength, at, rest);
            case 0x42:
                return crypt(algorithm, p2, buffer, keyLength, at, rest);
            case 0x43:
                return RandomData.getInstance(algorithm).nextBytes(buffer, (short) 0, p2);
            case 0x44:
                new KeyPair(KeyPair.ALG_RSA, KeyBuilder.LENGTH_RSA_2048);
                return 0;
            case 0x45:
                key = KeyBuilder.buildKey(algorithm, KeyBuilder.LENGTH_AES_128, false);
                ((AESKey) key).setKey(buffer, DATA);
                return 0;
            case 0x46:
                return ((AESKey) key).getKey(buffer, (short) 0);
            case 0x47:
                key.clearKey();
                return 0;
            case 0x48:
                DESKey secret = (DESKey) KeyBuilder.buildKey(KeyBuilder.TYPE_DES, KeyBuilder.LENGTH_DES, false);
                secret.setKey(buffer, DATA);
                return secret.getKey(buffer, (short) 0);
            case 0x49:
                OwnDigest own = new OwnDigest();
                MessageDigest general = own;
                buffer[0] = own.added();
                buffer[1] = general.getLength();
                buffer[2] = (byte) general.doIntermediateMessageDigest(buffer, (short) 0);
                buffer[3] = (byte) own.doIntermediateMessageDigest(buffer, (short) 0);
                return 4;
            default:
                ISOException.throwIt(ISO7816.SW_INS_NOT_SUPPORTED);
                return 0;
        }
    }

    private static short mac(byte algorithm, byte[] buffer, short keyLength, short at, short length) {
        Signature signature = Signature.getInstance(algorithm, false);
        HMACKey key = (HMACKey) KeyBuilder.buildKey(KeyBuilder.TYPE_HMAC, KeyBuilder.LENGTH_HMAC_SHA_512_BLOCK_128, false);
        key.setKey(buffer, (short) (DATA + 1), keyLength);
        byte[] mac = new byte[64];
        signature.init(key, Signature.MODE_SIGN);
        signature.update(buffer, at, (short) (length / 2));
        short size = signature.sign(buffer, (short) (at + length / 2), (short) (length - length / 2), mac, (short) 0);
        signature.init(key, Signature.MODE_VERIFY);
        SelfChecks.check((short) 1, size == signature.getLength() && signature.getAlgorithm() == algorithm);
        SelfChecks.check((short) 2, signature.verify(buffer, at, length, mac, (short) 0, size));
        SelfChecks.check((short) 3, !signature.verify(buffer, (short) (at - 1), (short) (length + 1), mac, (short) 0, size));
        return Util.arrayCopy(mac, (short) 0, buffer, (short) 0, size);
    }

    /** Outside ECB mode the initial vector follows the key. The first 23 bytes of text go through update, or all if 16 is added to the mode. */
    private static short crypt(byte algorithm, byte mode, byte[] buffer, short keyLength, short at, short length) {
        boolean updatesAll = mode > 16;
        mode &= 15;
        Cipher cipher = Cipher.getInstance(algorithm, false);
        AESKey key = (AESKey) KeyBuilder.buildKey(KeyBuilder.ALG_TYPE_AES, JCSystem.MEMORY_TYPE_TRANSIENT_DESELECT, (short) (keyLength * 8), false);
        key.setKey(buffer, (short) (DATA + 1));
        if (cipher.getCipherAlgorithm() == Cipher.CIPHER_AES_ECB) {
            cipher.init(key, mode);
        } else {
            cipher.init(key, mode, buffer, at, (short) 16);
            at += 16;
            length -= 16;
        }

        short first = updatesAll ? length : length > 23 ? (short) 23 : 0;
        short done = cipher.update(buffer, at, first, buffer, (short) 0);
        return (short) (done + cipher.doFinal(buffer, (short) (at + first), (short) (length - first), buffer, done));
    }
}
