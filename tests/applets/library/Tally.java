package library;

/** A class that other packages extend, with a field, a static field and a static method for them to import. */
public class Tally {
    public static short made;

    public short total;

    public Tally() {
        made++;
    }

    public static short twice(short value) {
        return (short) (value + value);
    }

    public short add(short amount) {
        return total += weigh(amount);
    }

    protected short weigh(short amount) {
        return amount;
    }
}
