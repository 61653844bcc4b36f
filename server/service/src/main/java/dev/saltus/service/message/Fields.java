package dev.saltus.service.message;

import java.util.OptionalDouble;
import java.util.OptionalInt;

/** Protobuf's scalars as the engine takes them. */
public final class Fields {
  private Fields() {}

  public static OptionalDouble optional(boolean present, double value) {
    return present ? OptionalDouble.of(value) : OptionalDouble.empty();
  }

  /** An unsigned number, of which the larger half are all too many. */
  public static int count(int unsigned) {
    return unsigned < 0 ? Integer.MAX_VALUE : unsigned;
  }

  public static OptionalInt optionalCount(boolean present, int unsigned) {
    return present ? OptionalInt.of(count(unsigned)) : OptionalInt.empty();
  }
}
