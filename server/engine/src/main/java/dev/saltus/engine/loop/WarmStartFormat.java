package dev.saltus.engine.loop;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.zip.CRC32C;

/**
 * Numbers that a client keeps from one sample to the next. The bytes are a format number, a
 * fingerprint of the problem, finite doubles and a checksum. The checksum finds accidents only, so
 * whoever reads the numbers must still be safe with any.
 */
public final class WarmStartFormat {
  private static final int HEADER = 2 * Integer.BYTES;
  private static final int CHECKSUM = Integer.BYTES;

  /** The bytes cannot be used. The message ends the sentence "It cannot be used, since". */
  public static final class Unusable extends Exception {
    private static final long serialVersionUID = 1;

    public Unusable(String why) {
      super(why, null, false, false);
    }

    public static Unusable foreign() {
      return new Unusable("it belongs to another problem");
    }

    public static Unusable damaged() {
      return new Unusable("it is damaged");
    }
  }

  private WarmStartFormat() {}

  /** Whether some bytes say that they have a format. They may still be damaged. */
  public static boolean hasFormat(byte[] bytes, int format) {
    return bytes.length >= HEADER && view(bytes).getInt() == format;
  }

  /** Packs numbers in order. */
  public static final class Writer {
    private double[] numbers = new double[256];
    private int count;

    public Writer add(double... values) {
      if (count + values.length > numbers.length) {
        numbers = Arrays.copyOf(numbers, 2 * (count + values.length));
      }
      System.arraycopy(values, 0, numbers, count, values.length);
      count += values.length;
      return this;
    }

    /** A number that need not be finite, and is read as NaN if it is not. */
    public Writer addOptional(double value) {
      return Double.isFinite(value) ? add(1, value) : add(0, 0);
    }

    public Writer addRows(double[][] rows) {
      for (double[] row : rows) {
        add(row);
      }
      return this;
    }

    public byte[] toBytes(int format, int fingerprint) {
      byte[] bytes = new byte[HEADER + count * Double.BYTES + CHECKSUM];
      ByteBuffer buffer = view(bytes).putInt(format).putInt(fingerprint);
      buffer.asDoubleBuffer().put(numbers, 0, count);
      buffer.putInt(bytes.length - CHECKSUM, checksum(bytes));
      return bytes;
    }
  }

  /** Unpacks numbers in the order in which they were packed. */
  public static final class Reader {
    private final double[] numbers;
    private int next;

    public Reader(byte[] bytes, int format, int fingerprint) throws Unusable {
      int length = bytes.length - HEADER - CHECKSUM;
      ByteBuffer buffer = view(bytes);
      if (length < 0
          || length % Double.BYTES != 0
          || buffer.getInt(bytes.length - CHECKSUM) != checksum(bytes)) {
        throw Unusable.damaged();
      }
      if (buffer.getInt() != format) {
        throw new Unusable("another kind of call, or another version of Saltus, made it");
      }
      if (buffer.getInt() != fingerprint) {
        throw Unusable.foreign();
      }
      numbers = new double[length / Double.BYTES];
      buffer.asDoubleBuffer().get(numbers);
      for (double number : numbers) {
        if (!Double.isFinite(number)) {
          throw Unusable.damaged();
        }
      }
    }

    public int remaining() {
      return numbers.length - next;
    }

    public double number() throws Unusable {
      return numbers(1)[0];
    }

    public double optional() throws Unusable {
      double[] pair = numbers(2);
      return pair[0] == 0 ? Double.NaN : pair[1];
    }

    /** The numbers that are left, which stay to be read. */
    public double[] rest() {
      return Arrays.copyOfRange(numbers, next, numbers.length);
    }

    /** A whole number within a range. */
    public int count(int least, int most) throws Unusable {
      double number = number();
      if (number < least || number > most || number != Math.rint(number)) {
        throw Unusable.damaged();
      }
      return (int) number;
    }

    public double[] numbers(int count) throws Unusable {
      if (count > remaining()) {
        throw Unusable.damaged();
      }
      next += count;
      return Arrays.copyOfRange(numbers, next - count, next);
    }

    public double[][] rows(int count, int width) throws Unusable {
      double[][] rows = new double[count][];
      for (int i = 0; i < count; i++) {
        rows[i] = numbers(width);
      }
      return rows;
    }
  }

  private static ByteBuffer view(byte[] bytes) {
    return ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN);
  }

  private static int checksum(byte[] bytes) {
    CRC32C sum = new CRC32C();
    sum.update(bytes, 0, bytes.length - CHECKSUM);
    return (int) sum.getValue();
  }
}
