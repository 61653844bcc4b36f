package dev.saltus.engine.loop;

import dev.saltus.engine.history.Past;
import dev.saltus.engine.loop.WarmStartFormat.Unusable;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** The past of delayed quantities in what a loop remembers. A model without any adds nothing. */
public final class PastFormat {
  private static final int NUMBERS_IN_AN_ARC = 6;

  private PastFormat() {}

  public static void write(WarmStartFormat.Writer out, List<String> names, Map<String, Past> past) {
    for (String name : names) {
      Past own = past.get(name);
      List<Past.Arc> arcs = own == null ? List.of() : own.arcs();
      out.add(arcs.size());
      arcs.forEach(
          a -> out.add(a.start(), a.end(), a.first(), a.last(), a.firstSlope(), a.lastSlope()));
    }
  }

  public static Map<String, Past> read(WarmStartFormat.Reader in, List<String> names)
      throws Unusable {
    Map<String, Past> past = new HashMap<>();
    for (String name : names) {
      List<Past.Arc> arcs = new ArrayList<>();
      for (double[] a :
          in.rows(in.count(0, in.remaining() / NUMBERS_IN_AN_ARC), NUMBERS_IN_AN_ARC)) {
        if (a[1] < a[0] || (!arcs.isEmpty() && a[0] < arcs.get(arcs.size() - 1).end())) {
          throw Unusable.damaged();
        }
        arcs.add(new Past.Arc(a[0], a[1], a[2], a[3], a[4], a[5]));
      }
      if (!arcs.isEmpty()) {
        past.put(name, new Past(arcs));
      }
    }
    return past;
  }
}
