package workbench;

import javacard.framework.*;
import javacard.security.*;
import javacardx.crypto.*;

final class Engines {
    static final byte UPDATE = 0, FINISH = 1, VERIFY = 2, SIGN_HASH = 3, VERIFY_HASH = 4, RESUME = 5, DESCRIBE = 6;
    static final byte ASSOCIATE = 7, RETRIEVE_TAG = 8, VERIFY_TAG = 9, SIGN_RECOVERABLY = 10, RECOVER = 11, VERIFY_RECOVERED = 12;

    /** The first argument, if any, is the initial vector or the like. A second holds CCM's three lengths. */
    static void init(Workbench bench, Object engine, Key key, byte mode) {
        byte[] in = bench.in;
        short at = bench.starts[0], length = bench.lengths[0], second = bench.starts[1];
        if (engine instanceof KeyAgreement) {
            ((KeyAgreement) engine).init((PrivateKey) key);
        } else if (engine instanceof Checksum) {
            ((Checksum) engine).init(in, at, length);
        } else if (bench.lengths[1] > 0) {
            ((AEADCipher) engine).init(key, mode, in, at, length, in[second], in[(short) (second + 1)], in[(short) (second + 2)]);
        } else if (engine instanceof Cipher) {
            if (length < 0) ((Cipher) engine).init(key, mode);
            else ((Cipher) engine).init(key, mode, in, at, length);
        } else {
            if (length < 0) ((Signature) engine).init(key, mode);
            else ((Signature) engine).init(key, mode, in, at, length);
        }
    }

    static short step(Workbench bench, Object engine, byte action) {
        byte[] in = bench.in, out = bench.out;
        short at = bench.starts[0], length = bench.lengths[0], second = bench.starts[1], secondLength = bench.lengths[1], zero = 0;
        switch (action) {
            case UPDATE:
                if (engine instanceof Cipher) return ((Cipher) engine).update(in, at, length, out, zero);
                if (engine instanceof Signature) ((Signature) engine).update(in, at, length);
                else if (engine instanceof Checksum) ((Checksum) engine).update(in, at, length);
                else ((MessageDigest) engine).update(in, at, length);
                return 0;
            case FINISH:
                return engine instanceof Cipher ? ((Cipher) engine).doFinal(in, at, length, out, zero)
                    : engine instanceof Signature ? ((Signature) engine).sign(in, at, length, out, zero)
                    : engine instanceof Checksum ? ((Checksum) engine).doFinal(in, at, length, out, zero)
                    : engine instanceof KeyAgreement ? ((KeyAgreement) engine).generateSecret(in, at, length, out, zero)
                    : ((MessageDigest) engine).doFinal(in, at, length, out, zero);
            case VERIFY: return bench.answer(((Signature) engine).verify(in, at, length, in, second, secondLength));
            case SIGN_HASH: return ((Signature) engine).signPreComputedHash(in, at, length, out, zero);
            case VERIFY_HASH: return bench.answer(((Signature) engine).verifyPreComputedHash(in, at, length, in, second, secondLength));
            case RESUME:
                if (engine instanceof Signature) ((Signature) engine).setInitialDigest(in, at, length, in, second, secondLength);
                else ((InitializedMessageDigest) engine).setInitialDigest(in, at, length, in, second, secondLength);
                return 0;
            case ASSOCIATE: ((AEADCipher) engine).updateAAD(in, at, length); return 0;
            case RETRIEVE_TAG: return ((AEADCipher) engine).retrieveTag(out, zero, in[at]);
            case VERIFY_TAG: return bench.answer(((AEADCipher) engine).verifyTag(in, at, length, in[second]));
            case SIGN_RECOVERABLY:
                short end = ((SignatureMessageRecovery) engine).sign(in, at, length, out, zero, bench.lengths, (short) 3);
                return Util.setShort(out, end, bench.lengths[3]);
            case RECOVER: return Util.arrayCopyNonAtomic(in, at, out, zero, ((SignatureMessageRecovery) engine).beginVerify(in, at, length));
            case VERIFY_RECOVERED: return bench.answer(((SignatureMessageRecovery) engine).verify(in, at, length));
            default: return describe(engine, out);
        }
    }

    /**
     * Opens a OneShot by the parts in the first argument, and runs it on the second. The low bits of the kind are 0 for a digest,
     * 1 for an initialised one, 2 for a signature, 3 for a cipher and 4 for random data. 0x10 leaves it open, 0x20 opens
     * it twice, 0x30 uses it after closing it, and 0x40 calls update.
     */
    static short oneShot(Workbench bench, Key key, byte kind) {
        byte misuse = (byte) (kind >> 4);
        Object engine = open(bench, (byte) (kind & 15));
        if (misuse == 2) open(bench, (byte) (kind & 15));
        if (misuse == 3) close(engine);
        if (engine instanceof Signature) ((Signature) engine).init(key, Signature.MODE_SIGN);
        if (engine instanceof Cipher) ((Cipher) engine).init(key, Cipher.MODE_ENCRYPT);
        bench.starts[0] = bench.starts[1];
        bench.lengths[0] = bench.lengths[1];
        short length = engine instanceof RandomData
            ? ((RandomData) engine).nextBytes(bench.out, (short) 0, bench.lengths[0])
            : step(bench, engine, misuse == 4 ? UPDATE : FINISH);
        if (misuse != 1) close(engine);
        return length;
    }

    private static Object open(Workbench bench, byte kind) {
        byte a = bench.number((short) 0), b = bench.number((short) 1), c = bench.number((short) 2);
        switch (kind) {
            case 0: return MessageDigest.OneShot.open(a);
            case 1: return InitializedMessageDigest.OneShot.open(a);
            case 2: return Signature.OneShot.open(a, b, c);
            case 3: return Cipher.OneShot.open(a, b);
            default: return RandomData.OneShot.open(a);
        }
    }

    private static void close(Object engine) {
        if (engine instanceof MessageDigest.OneShot) ((MessageDigest.OneShot) engine).close();
        else if (engine instanceof InitializedMessageDigest.OneShot) ((InitializedMessageDigest.OneShot) engine).close();
        else if (engine instanceof Signature.OneShot) ((Signature.OneShot) engine).close();
        else if (engine instanceof Cipher.OneShot) ((Cipher.OneShot) engine).close();
        else ((RandomData.OneShot) engine).close();
    }

    /** The algorithm's constant, then its parts. */
    private static short describe(Object engine, byte[] out) {
        if (engine instanceof Cipher) {
            Cipher cipher = (Cipher) engine;
            out[0] = cipher.getAlgorithm();
            out[1] = cipher.getCipherAlgorithm();
            out[2] = cipher.getPaddingAlgorithm();
            return 3;
        }

        Signature signature = (Signature) engine;
        out[0] = signature.getAlgorithm();
        out[1] = signature.getMessageDigestAlgorithm();
        out[2] = signature.getCipherAlgorithm();
        out[3] = signature.getPaddingAlgorithm();
        return 4;
    }
}
