package dev.saltus.service.message;

import com.google.common.primitives.Doubles;
import dev.saltus.engine.history.Past;
import dev.saltus.engine.run.Faults;
import dev.saltus.engine.run.Limits;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.stream.DoubleStream;

/** Reads and writes what delayed quantities have been. */
public final class Pasts {
  private Pasts() {}

  /** Those that are sound, by name. */
  public static Map<String, Past> read(
      Map<String, dev.saltus.v1.Past> given, String field, Limits limits, Faults faults) {
    limits.checkDataRows(
        given.values().stream().mapToLong(dev.saltus.v1.Past::getTimesCount).sum());
    Map<String, Past> read = new HashMap<>();
    given.forEach(
        (name, past) -> {
          String own = field + "." + name;
          double[] times = Doubles.toArray(past.getTimesList());
          double[] values = Doubles.toArray(past.getValuesList());
          double[] slopes = Doubles.toArray(past.getSlopesList());
          if (times.length == 0
              || values.length != times.length
              || (slopes.length != 0 && slopes.length != times.length)) {
            faults.add(own, "needs 'times' and as many 'values', and as many 'slopes' or none");
          } else if (!DoubleStream.concat(Arrays.stream(values), Arrays.stream(slopes))
              .allMatch(Double::isFinite)) {
            faults.add(own, "its values and slopes must be finite numbers");
          } else if (faults.requireRising(own + ".times", times, true)) {
            read.put(name, Past.through(times, values, slopes));
          }
        });
    return read;
  }

  public static Map<String, dev.saltus.v1.Past> write(Map<String, Past> pasts) {
    Map<String, dev.saltus.v1.Past> written = new LinkedHashMap<>();
    pasts.forEach((name, past) -> written.put(name, write(past)));
    return written;
  }

  private static dev.saltus.v1.Past write(Past past) {
    var points = dev.saltus.v1.Past.newBuilder();
    Past.Arc before = null;
    for (Past.Arc arc : past.arcs()) {
      if (before == null || !before.joins(arc)) {
        points.addTimes(arc.start()).addValues(arc.first()).addSlopes(arc.firstSlope());
      }
      points.addTimes(arc.end()).addValues(arc.last()).addSlopes(arc.lastSlope());
      before = arc;
    }
    return points.build();
  }
}
