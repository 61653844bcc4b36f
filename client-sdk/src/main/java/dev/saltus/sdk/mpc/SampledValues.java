package dev.saltus.sdk.mpc;

import dev.saltus.v1.Series;
import dev.saltus.v1.Trajectory;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeSet;
import java.util.stream.DoubleStream;
import org.jspecify.annotations.Nullable;

/** Named values at each sample, as a trajectory. The first that there are decide the names. */
final class SampledValues {
  private List<String> names = List.of();
  private @Nullable Points points;

  /** A sample that lacks one of the names, or a finite value for it, is left out. */
  void add(double time, Map<String, Double> values) {
    if (points == null && !values.isEmpty()) {
      names = List.copyOf(new TreeSet<>(values.keySet()));
      points =
          new Points(
              names.stream().map(name -> Series.newBuilder().setName(name).build()).toList());
    }
    double[] point =
        DoubleStream.concat(
                DoubleStream.of(time),
                names.stream().mapToDouble(name -> values.getOrDefault(name, Double.NaN)))
            .toArray();
    if (points != null && Arrays.stream(point).allMatch(Double::isFinite)) {
      points.add(point);
    }
  }

  Optional<Trajectory> toProto() {
    return Optional.ofNullable(points).map(Points::toProto);
  }
}
