package lab;

import javacard.framework.*;
import javacardx.framework.util.intx.JCint;

/** Checks of the language and the API, with the answers that their specifications give. A failed one answers 64 and its number. */
class SelfChecks {
    private static final byte[] BYTES = {1, -2, 3};
    private static final short[] SHORTS = {1000, -2000};
    private static final int[] INTS = {100000, -200000};
    private static final boolean[] FLAGS = {false, true};
    private static short seven = 7;
    private static int million = 1000000;
    private static byte zero;
    private static Object stored;

    interface Shape {
        short area();
    }

    interface Solid extends Shape {
        short volume();
    }

    abstract static class Base implements Shape {
        byte small = -3;
        Object name = BYTES;
        int large = 70000;

        short sides() {
            return 1;
        }

        public short twice() {
            return (short) (2 * area());
        }
    }

    static class Square extends Base {
        short side = 5;

        public short area() {
            return (short) (side * side);
        }

        short sides() {
            return (short) (super.sides() + 3);
        }
    }

    static class Cube extends Square implements Solid {
        public short area() {
            return (short) (6 * super.area());
        }

        public short volume() {
            return (short) (side * side * side);
        }
    }

    static class OwnException extends CardRuntimeException {
        OwnException() {
            super((short) 77);
        }
    }

    /** Keeps its validated flag in a field of its own. */
    static class OwnPin extends OwnerPIN {
        boolean flag;

        OwnPin() {
            super((byte) 2, (byte) 3);
        }

        protected boolean getValidatedFlag() {
            return flag;
        }

        protected void setValidatedFlag(boolean value) {
            flag = value;
        }
    }

    static void check(short number, boolean holds) {
        if (!holds) {
            ISOException.throwIt((short) (0x6400 | number));
        }
    }

    static void run(byte group, APDU apdu) {
        switch (group) {
            case 0: statics(); break;
            case 1: classes(); break;
            case 2: exceptions(apdu); break;
            case 3: util(apdu.getBuffer()); break;
            case 4: aids(apdu.getBuffer()); break;
            case 5: system(); break;
            case 6: pins(); break;
            case 7: apdu(apdu); break;
            default: ISOException.throwIt(ISO7816.SW_INCORRECT_P1P2);
        }
    }

    private static void statics() {
        check((short) 1, BYTES.length == 3 && BYTES[1] == -2 && SHORTS[1] == -2000 && INTS[1] == -200000 && FLAGS[1] && !FLAGS[0]);
        check((short) 2, seven == 7 && million == 1000000 && zero == 0 && stored == null);
        check((short) 3, million * seven / 3 % 1000 == 333 && -million >>> 28 == 15);
    }

    private static void classes() {
        Base base = new Cube();
        Object object = base;
        check((short) 4, base.twice() == 300 && base.sides() == 4 && ((Shape) object).area() == 150 && ((Solid) object).volume() == 125);
        check((short) 5, base.small == -3 && base.large == 70000 && base.name == BYTES && object.equals(base) && !object.equals(BYTES));
        object = new Square();
        check((short) 6, object instanceof Shape && !(object instanceof Solid) && !(object instanceof byte[]));
        object = new Cube[1];
        check((short) 7, object instanceof Shape[] && object instanceof Object[] && !(object instanceof Applet[]) && !(object instanceof Shape));
    }

    private static void exceptions(APDU apdu) {
        Object[] squares = new Square[1];
        Object object = BYTES;
        try { zero = BYTES[seven]; check((short) 8, false); } catch (ArrayIndexOutOfBoundsException e) { }
        try { ((Square) squares[0]).area(); check((short) 9, false); } catch (NullPointerException e) { }
        try { squares = (Object[]) object; check((short) 10, false); } catch (ClassCastException e) { }
        try { squares[0] = object; check((short) 11, false); } catch (ArrayStoreException e) { }
        try { seven /= zero; check((short) 12, false); } catch (ArithmeticException e) { }
        try { object = new byte[(short) -seven]; check((short) 13, false); } catch (NegativeArraySizeException e) { }
        try { stored = apdu; check((short) 14, false); } catch (SecurityException e) { }
        try { stored = apdu.getBuffer(); check((short) 15, false); } catch (SecurityException e) { }
        try { UserException.throwIt((short) 9); check((short) 16, false); } catch (UserException e) { check((short) 16, e.getReason() == 9); }
        try { rethrow(new OwnException()); check((short) 17, false); } catch (CardRuntimeException e) { check((short) 17, e.getReason() == 77); }
        check((short) 18, seven == 7 && zero == 1);
        zero = 0;
    }

    private static void rethrow(RuntimeException exception) {
        try {
            throw exception;
        } catch (ISOException other) {
            zero = 2;
        } finally {
            zero++;
        }
    }

    private static void util(byte[] buffer) {
        byte[] bytes = new byte[200];
        for (short i = 0; i < 200; i++) {
            bytes[i] = (byte) i;
        }

        check((short) 19, Util.arrayCopy(bytes, (short) 0, bytes, (short) 1, (short) 150) == 151 && bytes[1] == 0 && bytes[100] == 99 && bytes[150] == (byte) 149);
        check((short) 20, Util.arrayCopyNonAtomic(bytes, (short) 1, bytes, (short) 0, (short) 150) == 150 && bytes[100] == 100 && bytes[149] == (byte) 149);
        check((short) 21, Util.arrayFillNonAtomic(bytes, (short) 2, (short) 99, (byte) -1) == 101 && bytes[1] == 1 && bytes[100] == -1 && bytes[101] == 101);
        check((short) 22, Util.arrayCompare(bytes, (short) 1, bytes, (short) 2, (short) 2) == 1 && Util.arrayCompare(bytes, (short) 2, bytes, (short) 3, (short) 9) == 0);
        check((short) 23, Util.setShort(buffer, (short) 9, (short) -2) == 11 && Util.getShort(buffer, (short) 9) == -2 && Util.makeShort((byte) 1, (byte) -1) == 511);
        check((short) 24, JCint.setInt(bytes, (short) 0, -million) == 4 && JCint.getInt(bytes, (short) 0) == -million && JCint.makeInt((short) 1, (short) -1) == 0x1FFFF);
        check((short) 25, JCint.makeInt((byte) -1, (byte) 2, (byte) -3, (byte) 4) == 0xFF02FD04 && JCint.makeTransientIntArray((short) 2, JCSystem.CLEAR_ON_RESET)[1] == 0);
        try { Util.arrayCopy(BYTES, (short) 0, bytes, (short) 198, (short) 3); check((short) 26, false); } catch (ArrayIndexOutOfBoundsException e) { }
        try { Util.arrayFillNonAtomic(bytes, (short) 0, (short) -1, (byte) 0); check((short) 27, false); } catch (ArrayIndexOutOfBoundsException e) { }
        try { Util.getShort(null, (short) 0); check((short) 28, false); } catch (NullPointerException e) { }
        check((short) 29, bytes[198] == (byte) 198);
    }

    private static void aids(byte[] buffer) {
        AID own = JCSystem.getAID();
        byte length = own.getBytes(buffer, (short) 10);
        AID copy = new AID(buffer, (short) 10, length);
        AID shorter = new AID(buffer, (short) 10, (byte) 5);
        check((short) 30, copy.equals(own) && own.equals(buffer, (short) 10, length) && !own.equals(shorter) && !own.equals(null) && !own.equals(BYTES));
        check((short) 31, own.RIDEquals(shorter) && own.partialEquals(buffer, (short) 10, (byte) 6) && !shorter.partialEquals(buffer, (short) 10, length));
        check((short) 32, own.getPartialBytes((short) 5, buffer, (short) 0, (byte) 0) == length - 5 && buffer[0] == buffer[15]);
        check((short) 33, JCSystem.lookupAID(buffer, (short) 10, length) == own && JCSystem.lookupAID(buffer, (short) 10, (byte) 5) == null);
        check((short) 34, JCSystem.isAppletActive(copy) && !JCSystem.isAppletActive(shorter) && JCSystem.getPreviousContextAID() == null);
        try { new AID(buffer, (short) 0, (byte) 4); check((short) 35, false); } catch (SystemException e) { check((short) 35, e.getReason() == SystemException.ILLEGAL_VALUE); }
    }

    private static void system() {
        short[] shorts = JCSystem.makeTransientShortArray((short) 2, JCSystem.CLEAR_ON_DESELECT);
        check((short) 36, JCSystem.isTransient(shorts) == JCSystem.CLEAR_ON_DESELECT && JCSystem.isTransient(BYTES) == JCSystem.NOT_A_TRANSIENT_OBJECT);
        JCSystem.getAvailableMemory(shorts, (short) 0, JCSystem.MEMORY_TYPE_TRANSIENT_RESET);
        check((short) 37, shorts[0] == 0 && shorts[1] == JCSystem.getAvailableMemory(JCSystem.MEMORY_TYPE_TRANSIENT_RESET) && JCSystem.isObjectDeletionSupported());
        try { JCSystem.makeTransientBooleanArray((short) 1, (byte) 3); check((short) 38, false); } catch (SystemException e) { check((short) 38, e.getReason() == SystemException.ILLEGAL_VALUE); }
        try { stored = JCSystem.makeGlobalArray(JCSystem.ARRAY_TYPE_BYTE, (short) 1); check((short) 39, false); } catch (SecurityException e) { }
        try { JCSystem.commitTransaction(); check((short) 40, false); } catch (TransactionException e) { check((short) 40, e.getReason() == TransactionException.NOT_IN_PROGRESS); }
        try { JCSystem.abortTransaction(); check((short) 41, false); } catch (TransactionException e) { check((short) 41, e.getReason() == TransactionException.NOT_IN_PROGRESS); }
        byte[] bytes = new byte[3];
        JCSystem.beginTransaction();
        Object made = new Square();
        Util.arrayFill(bytes, (short) 0, (short) 3, (byte) 1);
        million++;
        check((short) 42, JCSystem.getTransactionDepth() == 1 && JCSystem.getUnusedCommitCapacity() < JCSystem.getMaxCommitCapacity() && bytes[2] == 1);
        JCSystem.abortTransaction();
        check((short) 43, made == null && bytes[2] == 0 && million == 1000000 && JCSystem.getUnusedCommitCapacity() == JCSystem.getMaxCommitCapacity());
    }

    private static void pins() {
        OwnPin own = new OwnPin();
        PIN pin = own;
        own.update(BYTES, (short) 0, (byte) 2);
        check((short) 44, pin.check(BYTES, (short) 0, (byte) 2) && own.flag && pin.isValidated() && pin.getTriesRemaining() == 2);
        check((short) 45, !pin.check(BYTES, (short) 0, (byte) 3) && !own.flag && pin.getTriesRemaining() == 1);
        try { pin.check(null, (short) 0, (byte) 2); check((short) 46, false); } catch (NullPointerException e) { }
        check((short) 47, pin.getTriesRemaining() == 0 && !pin.check(BYTES, (short) 0, (byte) 2));
        pin.reset();
        check((short) 48, pin.getTriesRemaining() == 0);
        own.resetAndUnblock();
        JCSystem.beginTransaction();
        own.update(BYTES, (short) 1, (byte) 2);
        JCSystem.abortTransaction();
        check((short) 49, pin.check(BYTES, (short) 0, (byte) 2));
        try { own.update(new byte[4], (short) 0, (byte) 4); check((short) 50, false); } catch (PINException e) { check((short) 50, e.getReason() == PINException.ILLEGAL_VALUE); }
    }

    private static void apdu(APDU apdu) {
        check((short) 51, APDU.getCurrentAPDU() == apdu && APDU.getCurrentAPDUBuffer() == apdu.getBuffer() && apdu.getCurrentState() == APDU.STATE_INITIAL);
        check((short) 52, !apdu.isISOInterindustryCLA() && !apdu.isSecureMessagingCLA() && !apdu.isCommandChainingCLA() && apdu.isValidCLA());
        try { apdu.receiveBytes((short) 0); check((short) 53, false); } catch (APDUException e) { check((short) 53, e.getReason() == APDUException.ILLEGAL_USE); }
        check((short) 54, apdu.setIncomingAndReceive() == 0 && apdu.getCurrentState() == APDU.STATE_FULL_INCOMING);
        try { apdu.setIncomingAndReceive(); check((short) 55, false); } catch (APDUException e) { check((short) 55, e.getReason() == APDUException.ILLEGAL_USE); }
        try { apdu.setOutgoingLength((short) 1); check((short) 56, false); } catch (APDUException e) { check((short) 56, e.getReason() == APDUException.ILLEGAL_USE); }
        apdu.setOutgoing();
        try { apdu.setOutgoingLength((short) -1); check((short) 57, false); } catch (APDUException e) { check((short) 57, e.getReason() == APDUException.BAD_LENGTH); }
        apdu.setOutgoingLength((short) 0);
        try { apdu.sendBytes((short) 261, (short) 1); check((short) 58, false); } catch (APDUException e) { check((short) 58, e.getReason() == APDUException.BUFFER_BOUNDS); }
        try { apdu.sendBytes((short) 0, (short) 1); check((short) 59, false); } catch (APDUException e) { check((short) 59, e.getReason() == APDUException.ILLEGAL_USE); }
    }
}
