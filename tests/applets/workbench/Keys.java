package workbench;

import javacard.framework.*;
import javacard.security.*;
import javacardx.crypto.*;

/** Sets a part of a key if the command has an argument, and otherwise gets it. */
final class Keys {
    static final byte VALUE = 0, MODULUS = 1, P = 2, Q = 3, DP = 4, DQ = 5, PQ = 6, FIELD = 7, A = 8, B = 9, G = 10, ORDER = 11, K = 12;
    static final byte DESCRIBE = 16, CLEAR = 17, COPY_DOMAIN = 18, CIPHER = 19, POLYNOMIAL = 20;

    static short access(Workbench bench, Key key, byte part) {
        switch (part) {
            case DESCRIBE:
                bench.answer(key.isInitialized());
                bench.out[1] = key.getType();
                return Util.setShort(bench.out, (short) 2, key.getSize());
            case CLEAR: key.clearKey(); return 0;
            case COPY_DOMAIN: ((ECKey) key).copyDomainParametersFrom((ECKey) bench.slots[bench.number((short) 0)]); return 0;
            case CIPHER: ((KeyEncryption) key).setKeyCipher((Cipher) bench.slots[bench.number((short) 0)]); return 0;
            case POLYNOMIAL: ((ECKey) key).setFieldF2M(bench.number((short) 0), bench.number((short) 1), bench.number((short) 2)); return 0;
            default:
                if (bench.lengths[0] < 0) {
                    return get(key, part, bench.out, (short) 0);
                }

                set(key, part, bench.in, bench.starts[0], bench.lengths[0]);
                return 0;
        }
    }

    private static void set(Key key, byte part, byte[] in, short at, short length) {
        switch (part) {
            case P: ((RSAPrivateCrtKey) key).setP(in, at, length); return;
            case Q: ((RSAPrivateCrtKey) key).setQ(in, at, length); return;
            case DP: ((RSAPrivateCrtKey) key).setDP1(in, at, length); return;
            case DQ: ((RSAPrivateCrtKey) key).setDQ1(in, at, length); return;
            case PQ: ((RSAPrivateCrtKey) key).setPQ(in, at, length); return;
            case A: ((ECKey) key).setA(in, at, length); return;
            case B: ((ECKey) key).setB(in, at, length); return;
            case K: ((ECKey) key).setK(Util.getShort(in, at)); return;
            case MODULUS:
                if (key instanceof PublicKey) ((RSAPublicKey) key).setModulus(in, at, length);
                else ((RSAPrivateKey) key).setModulus(in, at, length);
                return;
            case FIELD:
                if (key instanceof ECKey) ((ECKey) key).setFieldFP(in, at, length);
                else if (key instanceof DHKey) ((DHKey) key).setP(in, at, length);
                else ((DSAKey) key).setP(in, at, length);
                return;
            case G:
                if (key instanceof ECKey) ((ECKey) key).setG(in, at, length);
                else if (key instanceof DHKey) ((DHKey) key).setG(in, at, length);
                else ((DSAKey) key).setG(in, at, length);
                return;
            case ORDER:
                if (key instanceof ECKey) ((ECKey) key).setR(in, at, length);
                else if (key instanceof DHKey) ((DHKey) key).setQ(in, at, length);
                else ((DSAKey) key).setQ(in, at, length);
                return;
        }

        switch (key.getType()) {
            case KeyBuilder.TYPE_DES: ((DESKey) key).setKey(in, at); return;
            case KeyBuilder.TYPE_AES: ((AESKey) key).setKey(in, at); return;
            case KeyBuilder.TYPE_HMAC: ((HMACKey) key).setKey(in, at, length); return;
            case KeyBuilder.TYPE_KOREAN_SEED: ((KoreanSEEDKey) key).setKey(in, at); return;
            case KeyBuilder.TYPE_RSA_PUBLIC: ((RSAPublicKey) key).setExponent(in, at, length); return;
            case KeyBuilder.TYPE_RSA_PRIVATE: ((RSAPrivateKey) key).setExponent(in, at, length); return;
            case KeyBuilder.TYPE_DSA_PUBLIC: ((DSAPublicKey) key).setY(in, at, length); return;
            case KeyBuilder.TYPE_DSA_PRIVATE: ((DSAPrivateKey) key).setX(in, at, length); return;
            case KeyBuilder.TYPE_DH_PUBLIC: ((DHPublicKey) key).setY(in, at, length); return;
            case KeyBuilder.TYPE_DH_PRIVATE: ((DHPrivateKey) key).setX(in, at, length); return;
        }

        if (key instanceof ECPublicKey) ((ECPublicKey) key).setW(in, at, length);
        else if (key instanceof ECPrivateKey) ((ECPrivateKey) key).setS(in, at, length);
        else Newer.set(key, in, at, length);
    }

    private static short get(Key key, byte part, byte[] out, short at) {
        switch (part) {
            case P: return ((RSAPrivateCrtKey) key).getP(out, at);
            case Q: return ((RSAPrivateCrtKey) key).getQ(out, at);
            case DP: return ((RSAPrivateCrtKey) key).getDP1(out, at);
            case DQ: return ((RSAPrivateCrtKey) key).getDQ1(out, at);
            case PQ: return ((RSAPrivateCrtKey) key).getPQ(out, at);
            case A: return ((ECPublicKey) key).getA(out, at);
            case B: return ((ECPublicKey) key).getB(out, at);
            case K: return Util.setShort(out, at, ((ECKey) key).getK());
            case MODULUS: return key instanceof PublicKey ? ((RSAPublicKey) key).getModulus(out, at) : ((RSAPrivateKey) key).getModulus(out, at);
            case FIELD: return key instanceof ECKey ? ((ECKey) key).getField(out, at) : key instanceof DHKey ? ((DHKey) key).getP(out, at) : ((DSAKey) key).getP(out, at);
            case G: return key instanceof ECKey ? ((ECKey) key).getG(out, at) : key instanceof DHKey ? ((DHKey) key).getG(out, at) : ((DSAKey) key).getG(out, at);
            case ORDER: return key instanceof ECKey ? ((ECKey) key).getR(out, at) : key instanceof DHKey ? ((DHKey) key).getQ(out, at) : ((DSAKey) key).getQ(out, at);
        }

        return key instanceof RSAPublicKey ? ((RSAPublicKey) key).getExponent(out, at)
            : key instanceof RSAPrivateKey ? ((RSAPrivateKey) key).getExponent(out, at)
            : key instanceof ECPublicKey ? ((ECPublicKey) key).getW(out, at)
            : key instanceof ECPrivateKey ? ((ECPrivateKey) key).getS(out, at)
            : key instanceof DSAPublicKey ? ((DSAPublicKey) key).getY(out, at)
            : key instanceof DSAPrivateKey ? ((DSAPrivateKey) key).getX(out, at)
            : key instanceof DHPublicKey ? ((DHPublicKey) key).getY(out, at)
            : key instanceof DHPrivateKey ? ((DHPrivateKey) key).getX(out, at)
            : key instanceof KoreanSEEDKey ? ((KoreanSEEDKey) key).getKey(out, at)
            : Newer.get(key, out);
    }
}
