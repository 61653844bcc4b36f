package dev.saltus.service.message.data;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.saltus.engine.run.Faults;
import dev.saltus.v1.Column;
import dev.saltus.v1.Table;
import java.util.HashSet;
import java.util.List;
import java.util.OptionalDouble;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SharedClockTest {
  private static final OptionalDouble HOURS = OptionalDouble.of(3_600);

  private final Faults faults = new Faults();
  private final Set<String> warnings = new HashSet<>();

  private TimeColumn times(String header, String origin, double last) {
    Column.Builder column =
        Column.newBuilder().setName(header).setOrigin(origin).addValues(0).addValues(last);
    return TimeColumn.read("data", Table.newBuilder().addColumns(column).build(), 0, faults)
        .orElseThrow();
  }

  @ParameterizedTest
  @CsvSource({"time (min), 90", "t_s, 5400", "Time [ms], 5400000", "time / d, 0.0625", "time, 1.5"})
  void aHeadersUnitBecomesTheClocks(String header, double last) {
    TimeColumn log = times(header, "", last);

    assertThat(SharedClock.of(List.of(log), List.of(), HOURS, faults, warnings).convert(log))
        .containsExactly(0, 1.5);
    assertThat(warnings).isEmpty();
  }

  @ParameterizedTest
  @CsvSource({
    "2025-01-01T00:00+01:00, 2024-12-31T22:30Z",
    "2025-01-01T00:00, 2024-12-31T23:30",
    "00:00, 23:30",
    "2025-01-01T00:00, 23:30"
  })
  void aSignalCountsFromItsLogsFirstRow(String logBegins, String signalBegins) {
    TimeColumn signal = times("time", signalBegins, 7_200);

    SharedClock clock =
        SharedClock.of(
            List.of(times("time", logBegins, 600)), List.of(signal), HOURS, faults, warnings);

    assertThat(clock.convert(signal)).containsExactly(-0.5, 1.5);
    assertThat(faults.isEmpty()).isTrue();
  }

  @Test
  void anOriginThatIsNoDateIsAFault() {
    assertThat(times("time", "+999999999-01-01T00:00", 1).origin()).isNull();
    assertThatThrownBy(faults::throwIfAny).hasMessageContaining("data: the column's origin");
  }
}
