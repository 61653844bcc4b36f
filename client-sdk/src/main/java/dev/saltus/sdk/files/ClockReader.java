package dev.saltus.sdk.files;

import com.google.common.primitives.ImmutableDoubleArray;
import dev.saltus.v1.Column;
import dev.saltus.v1.TableFormat;
import dev.saltus.v1.TableFormat.DateOrder;
import java.time.ZoneId;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Gathers a column of clock times or dates, and settles the order of day and month. */
final class ClockReader {
  /** Holds the times with the day read first, until {@link #settle}. */
  private final Column.Builder column;

  private final ImmutableDoubleArray.Builder monthFirst = ImmutableDoubleArray.builder();
  private final ImmutableDoubleArray.Builder offsets = ImmutableDoubleArray.builder();
  private final TableFormat format;
  private final @Nullable ZoneId statedZone;
  private final boolean minutesFirst;
  private int gathered;
  private double[] times = {};
  private Stamp.@Nullable Form form;
  private String notDayFirst = "";
  private String notMonthFirst = "";
  private String firstDoubt = "";
  private boolean wholeDays = true;
  private boolean dayInDoubt;

  ClockReader(Column.Builder column, TableFormat format) {
    this.column = column;
    this.format = format;
    this.statedZone = TimeZones.stated(format.getTimeZone());
    this.minutesFirst = title().toLowerCase(Locale.ROOT).matches("(?s)[^:]*(m|min):s[^:]*");
  }

  private String title() {
    return column.getName() + " " + column.getUnit();
  }

  void add(Stamp stamp, Supplier<String> place) {
    if (form != null && (form == Stamp.Form.DATED) != (stamp.form() == Stamp.Form.DATED)) {
      spoil(place.get() + " is not written like the times above it");
      return;
    }
    form = stamp.form();
    if (Double.isNaN(stamp.dayFirst())) {
      notDayFirst = notDayFirst.isEmpty() ? place.get() : notDayFirst;
    } else if (Double.isNaN(stamp.monthFirst())) {
      notMonthFirst = notMonthFirst.isEmpty() ? place.get() : notMonthFirst;
    } else if (stamp.dayFirst() != stamp.monthFirst() && firstDoubt.isEmpty()) {
      firstDoubt = place.get();
    }
    wholeDays &=
        !(Math.abs(stamp.dayFirst() % Stamp.DAY) > 0
            || Math.abs(stamp.monthFirst() % Stamp.DAY) > 0);
    double divisor = minutesFirst && form == Stamp.Form.SHORT_TIME ? 60 : 1;
    padMissingRows();
    column.addValues(stamp.dayFirst() / divisor);
    monthFirst.add(stamp.monthFirst() / divisor);
    // A short name such as CST means several zones, so the user's word goes before it.
    offsets.add(stamp.zoneIsNamed() && statedZone != null ? Double.NaN : stamp.offset());
    gathered++;
  }

  private void padMissingRows() {
    for (; gathered < column.getValuesCount(); gathered++) {
      monthFirst.add(Double.NaN);
      offsets.add(Double.NaN);
    }
  }

  boolean hasOnlyDates() {
    return form == Stamp.Form.DATED && wholeDays;
  }

  boolean hasOnlyTimes() {
    return form != Stamp.Form.DATED;
  }

  /** Settles the order of day and month. */
  void settle() {
    padMissingRows();
    DateOrder order = format.getDateOrder();
    double[] otherwise = monthFirst.build().toArray();
    times = new double[gathered];
    Arrays.setAll(times, column::getValues);
    boolean mayBeDayFirst = notDayFirst.isEmpty() && order != DateOrder.DATE_ORDER_MONTH_FIRST;
    boolean mayBeMonthFirst = notMonthFirst.isEmpty() && order != DateOrder.DATE_ORDER_DAY_FIRST;
    if (!mayBeDayFirst && !mayBeMonthFirst) {
      String misfit =
          order == DateOrder.DATE_ORDER_DAY_FIRST || notMonthFirst.isEmpty()
              ? notDayFirst
              : notMonthFirst;
      spoil(misfit + " has day and month in another order than was stated or used elsewhere");
    } else if (!mayBeDayFirst) {
      times = otherwise;
    } else if (mayBeMonthFirst && !firstDoubt.isEmpty()) {
      dayInDoubt = true;
      boolean dayMatters = statedZone != null || !format.getStartDate().isEmpty();
      if (dayMatters || !givesTheSameSeconds(otherwise)) {
        spoil(
            firstDoubt
                + " could have the day or the month first; set the table's format.date_order to"
                + " day_first or month_first");
      }
    }
  }

  /** Within one day both readings do. */
  private boolean givesTheSameSeconds(double[] otherwise) {
    return IntStream.range(0, times.length)
            .filter(i -> !Double.isNaN(times[i]))
            .mapToDouble(i -> times[i] - otherwise[i])
            .distinct()
            .limit(2)
            .count()
        < 2;
  }

  /**
   * Counts from the first time.
   *
   * @param dates the dates that another column holds for these times of day
   * @param series the rows that follow one another in time: all, or those of each tag
   */
  void finish(@Nullable ClockReader dates, List<int[]> series, List<Integer> fileRows) {
    if (dates != null && !dates.column.getDefect().isEmpty()) {
      spoil("its date, " + dates.column.getDefect());
    } else if (dates != null) {
      addDates(dates);
    }
    if (!column.getDefect().isEmpty()) {
      return;
    }
    ZoneId zone = statedZone != null || dayInDoubt ? statedZone : TimeZones.inHeader(title());
    Timeline timeline = new Timeline(times, offsets.build().toArray(), zone);
    boolean dated = dates != null || !hasOnlyTimes();
    if (!dated) {
      timeline.passMidnights(series);
    }
    String defect = dated ? timeline.applyZone(series, fileRows) : "";
    if (!defect.isEmpty()) {
      spoil(defect);
      return;
    }
    timeline.writeSeconds(column);
    column.setOrigin(timeline.origin(dated && !dayInDoubt));
    if (!format.getStartDate().isEmpty()) {
      column.setStartDate(timeline.startDate(format));
    }
  }

  private void addDates(ClockReader dates) {
    dayInDoubt = dates.dayInDoubt;
    double date = Double.NaN;
    for (int i = 0; i < times.length; i++) {
      date = Double.isNaN(dates.times[i]) ? date : dates.times[i];
      times[i] += date;
    }
  }

  private void spoil(String defect) {
    column.clearValues().setDefect(defect);
  }
}
