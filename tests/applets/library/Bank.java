package library;

import javacard.framework.Shareable;

/** What the server shares with the client. */
public interface Bank extends Shareable {
    short deposit(short amount);

    short writeCaller(byte[] buffer);

    byte[] leakArray();

    Tally leakTally();

    byte readTransient();

    void fail(short reason);
}
