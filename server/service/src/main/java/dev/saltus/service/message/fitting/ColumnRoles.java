package dev.saltus.service.message.fitting;

import dev.saltus.engine.run.Faults;
import dev.saltus.engine.run.Words;
import dev.saltus.service.message.Headers;
import dev.saltus.service.message.Headers.Likeness;
import dev.saltus.service.message.Tables;
import dev.saltus.v1.Experiment;
import dev.saltus.v1.Table;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import java.util.Set;
import java.util.stream.IntStream;

/**
 * Which column of an experiment's table holds the time, and which holds each of the model's names.
 */
final class ColumnRoles {
  private final Table table;
  private final Headers headers;
  private final String field;
  private final Faults faults;
  private final Map<String, Integer> byName = new LinkedHashMap<>();
  private final Map<String, Integer> deviations = new LinkedHashMap<>();
  private final Set<Integer> taken = new HashSet<>();
  private OptionalInt time = OptionalInt.empty();

  /**
   * Takes what {@code columns} states, and then finds the rest by their headers.
   *
   * @param sought the names that are looked for
   * @param allowed the names that {@code columns} may have
   */
  ColumnRoles(
      Experiment experiment,
      List<String> sought,
      Set<String> allowed,
      String field,
      Faults faults) {
    this.table = experiment.getData();
    this.headers = new Headers(table);
    this.field = field;
    this.faults = faults;
    Map<String, String> stated = experiment.getColumnsMap();
    boolean timeIsStated = false;
    for (Map.Entry<String, String> entry : stated.entrySet()) {
      if (faults.isFull()) {
        break;
      }
      String name = entry.getKey();
      String at = field + ".columns." + name;
      boolean isTime = name.equals("t") || (name.equals("time") && !allowed.contains(name));
      if (!isTime && !allowed.contains(name)) {
        faults.add(
            at,
            Words.unknown("name", name, allowed)
                + " (the model's name comes first, then the header)");
      } else if (isTime && !entry.getValue().isEmpty()) {
        if (timeIsStated || experiment.hasSamplePeriod()) {
          faults.add(at, "the time is given twice: by a column, and by another or sample_period");
        }
        timeIsStated = true;
        time = Tables.find(table, headers, entry.getValue(), at, faults);
      } else if (!entry.getValue().isEmpty()) {
        Tables.find(table, headers, entry.getValue(), at, faults)
            .ifPresent(index -> take(name, index));
      }
    }
    experiment.getDeviationsMap().forEach(this::takeDeviations);
    List<Integer> times = new ArrayList<>(headers.times());
    times.removeAll(taken);
    taken.addAll(times);
    time.ifPresent(taken::add);
    findByHeader(sought.stream().filter(name -> !stated.containsKey(name)).toList());
    if (!timeIsStated && !experiment.hasSamplePeriod()) {
      findTime(times);
    }
  }

  /** The closer matches go first, so that {@code x} cannot take the column of {@code X}. */
  private void findByHeader(List<String> names) {
    for (Likeness likeness : Likeness.values()) {
      Map<Integer, String> claims = new LinkedHashMap<>();
      for (String name : names) {
        List<Integer> found =
            new ArrayList<>(
                byName.containsKey(name) ? List.of() : headers.matching(name, likeness));
        found.removeAll(taken);
        OptionalInt index =
            Tables.only(table, found, Words.quote(name), field + ".columns", faults);
        String other = index.isEmpty() ? null : claims.put(index.getAsInt(), name);
        if (other != null) {
          faults.add(
              field + ".columns",
              "the column "
                  + Words.quote(table.getColumns(found.get(0)).getName())
                  + " could be "
                  + other
                  + " or "
                  + name
                  + ": say which");
        }
      }
      claims.forEach((index, name) -> take(name, index));
    }
  }

  private void findTime(List<Integer> candidates) {
    List<Integer> found =
        candidates.isEmpty()
            ? headers.leadingCapitalT().stream().filter(i -> !taken.contains(i)).toList()
            : candidates;
    if (found.isEmpty()) {
      faults.add(
          field + ".columns",
          "no column is named 't' or 'time' ("
              + Tables.listing(table)
              + "); name one as columns.t, or give sample_period");
    }
    time = Tables.only(table, found, "the time, columns.t", field + ".columns", faults);
    time.ifPresent(taken::add);
  }

  private void takeDeviations(String name, String header) {
    OptionalInt index =
        faults.isFull()
            ? OptionalInt.empty()
            : Tables.find(table, headers, header, field + ".deviations." + name, faults);
    index.ifPresent(taken::add);
    index.ifPresent(column -> deviations.put(name, column));
  }

  OptionalInt deviationsOf(String name) {
    Integer index = deviations.get(name);
    return index == null ? OptionalInt.empty() : OptionalInt.of(index);
  }

  private void take(String name, int index) {
    byName.put(name, index);
    taken.add(index);
  }

  OptionalInt time() {
    return time;
  }

  OptionalInt of(String name) {
    Integer index = byName.get(name);
    return index == null ? OptionalInt.empty() : OptionalInt.of(index);
  }

  /** The headers of the columns of numbers that have no role. */
  List<String> unused() {
    return IntStream.range(0, table.getColumnsCount())
        .filter(
            i ->
                !taken.contains(i)
                    && table.getColumns(i).getDefect().isEmpty()
                    && !table.getColumns(i).getClock())
        .mapToObj(i -> table.getColumns(i).getName())
        .filter(name -> !name.isEmpty())
        .toList();
  }
}
