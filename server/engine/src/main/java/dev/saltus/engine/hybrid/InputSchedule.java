package dev.saltus.engine.hybrid;

import dev.saltus.engine.hybrid.field.VectorField;
import dev.saltus.engine.model.Channel;
import dev.saltus.engine.model.Signal;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Puts sampled signals into a point's slots as time passes, with the seeds of their values. */
final class InputSchedule {
  /** A sample this many units in the last place from a time is at that time. */
  private static final int ULPS = 32;

  private record Seed(int sample, int direction) {}

  private static final class Track {
    final Channel channel;
    final List<Seed> seeds = new ArrayList<>();
    Signal.Samples samples;
    int index;

    Track(Channel channel, Signal.Samples samples) {
      this.channel = channel;
      this.samples = samples;
    }
  }

  private final List<Track> tracks = new ArrayList<>();
  private final VectorField field;

  InputSchedule(VectorField field) {
    this.field = field;
    for (Channel channel : field.system.plant().channels()) {
      if (channel.signal() instanceof Signal.Samples samples) {
        drive(channel, samples);
      }
    }
  }

  void drive(Channel channel, Signal.Samples samples) {
    if (channel.valueSlot() < 0 || (samples.isLinear() && !channel.isRamp())) {
      throw new IllegalArgumentException(channel.name() + " was not compiled for such a signal");
    }
    tracks.removeIf(track -> track.channel.equals(channel));
    tracks.add(new Track(channel, samples));
  }

  Signal.@Nullable Samples samplesOf(Channel channel) {
    return tracks.stream()
        .filter(track -> track.channel.equals(channel))
        .map(track -> track.samples)
        .findFirst()
        .orElse(null);
  }

  void seed(Channel channel, int sample, int direction) {
    tracks.stream()
        .filter(track -> track.channel.equals(channel))
        .forEach(track -> track.seeds.add(new Seed(sample, direction)));
  }

  /** Loads what holds from a time on, and gives the time at which that next changes. */
  double loadFrom(double time) {
    return load(time + ULPS * Math.ulp(time));
  }

  /** Loads what holds up to a time. */
  void loadUpTo(double time) {
    load(time - ULPS * Math.ulp(time));
  }

  private double load(double time) {
    double next = Double.POSITIVE_INFINITY;
    for (int i = 0; i < tracks.size(); i++) {
      Track track = tracks.get(i);
      Signal.Samples samples = track.samples;
      if (!covers(samples, track.index, time)) {
        track.index =
            covers(samples, track.index + 1, time) ? track.index + 1 : samples.indexAt(time);
      }
      write(track);
      next =
          Math.min(next, track.index + 1 < samples.size() ? samples.time(track.index + 1) : next);
    }
    return next;
  }

  private static boolean covers(Signal.Samples samples, int index, double time) {
    return index < samples.size()
        && samples.time(index) <= time
        && (index + 1 == samples.size() || samples.time(index + 1) > time);
  }

  private void write(Track track) {
    Channel channel = track.channel;
    Signal.Samples samples = track.samples;
    int index = track.index;
    field.point.set(channel.valueSlot(), samples.value(index));
    if (channel.isRamp()) {
      field.point.set(channel.slopeSlot(), samples.slope(index));
      field.point.set(channel.anchorSlot(), samples.time(index));
    }
    for (int i = 0; i < track.seeds.size(); i++) {
      Seed seed = track.seeds.get(i);
      List<Integer> varying = field.system.varying();
      field.tangents.seed(
          varying.indexOf(channel.valueSlot()), seed.direction, seed.sample == index ? 1 : 0);
      if (samples.isLinear()) {
        double span =
            index + 1 < samples.size()
                ? samples.time(index + 1) - samples.time(index)
                : Double.POSITIVE_INFINITY;
        double rise = seed.sample == index + 1 ? 1 : seed.sample == index ? -1 : 0;
        field.tangents.seed(varying.indexOf(channel.slopeSlot()), seed.direction, rise / span);
      }
    }
  }
}
