package dev.saltus.drills;

import com.google.errorprone.annotations.FormatMethod;
import java.util.Locale;

/** Prints a drill's figures and requirements as they come. */
final class Report {
  private int held;
  private int broken;

  @FormatMethod
  void note(String format, Object... values) {
    System.out.println("      " + String.format(Locale.ROOT, format, values));
  }

  @FormatMethod
  void require(boolean holds, String format, Object... values) {
    held += holds ? 1 : 0;
    broken += holds ? 0 : 1;
    System.out.println((holds ? "ok    " : "FAIL  ") + String.format(Locale.ROOT, format, values));
  }

  /** The server holds nothing for any call, and has logged no fault of its own. */
  void requireClean(ServerProcess server) {
    require(server.becomesIdle(), "the server holds no worker and no memory");
    var errors = server.log().lines().filter(line -> line.contains("\"level\":\"error\"")).toList();
    require(errors.isEmpty(), "its log has %d errors", errors.size());
    errors.stream().limit(10).forEach(line -> note("%.900s", line));
  }

  boolean passed() {
    return broken == 0 && held > 0;
  }

  String tally() {
    return held + " passed, " + broken + " failed";
  }
}
