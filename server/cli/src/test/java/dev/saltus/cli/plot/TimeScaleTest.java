package dev.saltus.cli.plot;

import static org.assertj.core.api.Assertions.assertThat;

import dev.saltus.cli.plot.Panel.Range;
import java.util.Map;
import org.junit.jupiter.api.Test;

class TimeScaleTest {
  private static final TimeScale HOURS = new TimeScale("2025-01-14T18:30+01:00", "h", 3600);

  @Test
  void ticksLieOnRoundDates() {
    assertThat(HOURS.ticks(new Range(0, 20), 5))
        .containsExactly(
            Map.entry(5.5, "15 Jan"), Map.entry(11.5, "06:00"), Map.entry(17.5, "12:00"));
    assertThat(HOURS.ticks(new Range(0, 24 * 60), 4))
        .containsExactly(
            Map.entry(5.5 + 17 * 24, "Feb 2025"), Map.entry(5.5 + 45 * 24, "Mar 2025"));
    assertThat(HOURS.label(new Range(0, 20))).endsWith("2025-01-14 18:30, UTC+01:00");
  }

  @Test
  void aClockWithoutDatesPassesMidnight() {
    TimeScale clock = new TimeScale("23:50", "", 1);

    assertThat(clock.ticks(new Range(0, 1200), 3))
        .extracting(Map.Entry::getValue)
        .containsExactly("23:50", "00:00", "00:10");
    assertThat(clock.date(629.9)).isEqualTo("00:00:30");
  }

  @Test
  void numbersServeWhereDatesWouldNot() {
    assertThat(HOURS.ticks(new Range(0, 1e-4), 5)).isEmpty();
    assertThat(HOURS.ticks(new Range(0, 1e300), 5)).isEmpty();
    assertThat(HOURS.label(new Range(0, 1e-4))).isEqualTo("time (h) since 2025-01-14 18:30");
    assertThat(new TimeScale("", "min", 60).label(new Range(0, 100))).isEqualTo("time (min)");
  }
}
