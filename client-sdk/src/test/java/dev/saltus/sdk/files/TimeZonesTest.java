package dev.saltus.sdk.files;

import static org.assertj.core.api.Assertions.assertThat;

import dev.saltus.v1.Column;
import dev.saltus.v1.TableFormat;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.time.OffsetDateTime;
import java.time.ZoneId;
import java.util.stream.IntStream;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import net.jqwik.api.constraints.IntRange;

class TimeZonesTest {
  @Provide
  Arbitrary<ZoneId> zones() {
    return Arbitraries.of("Europe/Berlin", "America/New_York", "Australia/Sydney").map(ZoneId::of);
  }

  @Provide
  Arbitrary<Integer> minutes() {
    return Arbitraries.of(1, 7, 15, 30, 60);
  }

  @Property(seed = "1", tries = 100)
  void evenStepsStayEvenThroughAChangeOfTheClocks(
      @ForAll("zones") ZoneId zone,
      @ForAll("minutes") int step,
      @ForAll @IntRange(max = 3000) int day,
      @ForAll @IntRange(min = 61, max = 200) int minutesBefore,
      @ForAll boolean newestFirst)
      throws IOException {
    Instant change =
        zone.getRules()
            .nextTransition(Instant.ofEpochSecond(1_500_000_000L + 86_400L * day))
            .getInstant();
    int rows = 400 / step + 1;
    int signedStep = newestFirst ? -60 * step : 60 * step;
    Instant first = change.plusSeconds((newestFirst ? 60L : -60L) * minutesBefore);
    StringBuilder text = new StringBuilder("time,y\n");
    for (long row = 0; row < rows; row++) {
      text.append(first.plusSeconds(row * signedStep).atZone(zone).toLocalDateTime())
          .append(",1\n");
    }
    Path file = Files.writeString(Files.createTempFile("log", ".csv"), text);
    Column time;
    try {
      time =
          DataFiles.read(file, TableFormat.newBuilder().setTimeZone(zone.getId()).build())
              .getColumns(0);
    } finally {
      Files.delete(file);
    }

    assertThat(time.getValuesList())
        .isEqualTo(IntStream.range(0, rows).mapToObj(row -> (double) (row * signedStep)).toList());
    assertThat(OffsetDateTime.parse(time.getOrigin()).toInstant()).isEqualTo(first);
  }
}
