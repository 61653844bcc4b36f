package dev.saltus.service.message;

import com.google.common.collect.Maps;
import dev.saltus.engine.hybrid.Occurrence;
import dev.saltus.engine.language.Names;
import dev.saltus.engine.run.Termination;
import dev.saltus.engine.simulation.Run;
import dev.saltus.engine.simulation.Series;
import dev.saltus.v1.Epoch;
import dev.saltus.v1.Result;
import dev.saltus.v1.Snapshot;
import dev.saltus.v1.Trajectory;
import java.util.List;

/** Writes the parts of a result that tasks share. */
public final class ResultWriter {
  private ResultWriter() {}

  /**
   * Begins a result.
   *
   * @param startNanos {@link System#nanoTime} when the work began
   */
  public static Result.Builder begin(Termination termination, long startNanos) {
    return Result.newBuilder()
        .setTermination(termination(termination))
        .setSeconds((System.nanoTime() - startNanos) / 1e9);
  }

  public static dev.saltus.v1.Termination termination(Termination termination) {
    return dev.saltus.v1.Termination.newBuilder()
        .setReason(reason(termination.reason()))
        .setDetail(termination.detail())
        .setUsable(termination.usable())
        .build();
  }

  static dev.saltus.v1.Termination.Reason reason(Termination.Reason reason) {
    return dev.saltus.v1.Termination.Reason.valueOf("REASON_" + reason);
  }

  /**
   * Adds a run's trajectory, final state, events, epochs and warnings.
   *
   * @param directions the names of the directions of its events' tangents; none leaves them out
   */
  public static Result.Builder addRun(Result.Builder result, Run run, List<String> directions) {
    result.setTrajectory(trajectory(run.trajectory()));
    result.setFinalState(
        Snapshot.newBuilder()
            .setTime(run.finalTime())
            .putAllStates(Maps.filterKeys(run.finalValues(), name -> !Names.isMemory(name)))
            .putAllPast(Pasts.write(run.past()))
            .setMode(run.finalMode()));
    run.events().forEach(event -> result.addEvents(occurrence(event, directions)));
    for (Run.Epoch epoch : run.epochs()) {
      result.addEpochs(
          Epoch.newBuilder()
              .setMode(epoch.mode())
              .setStartTime(epoch.start())
              .setEndTime(epoch.end()));
    }
    return result.addAllWarnings(run.warnings());
  }

  public static Trajectory trajectory(Series series) {
    Trajectory.Builder trajectory = Trajectory.newBuilder();
    for (double time : series.times()) {
      trajectory.addTimes(time);
    }
    for (int i = 0; i < series.names().size(); i++) {
      if (Names.isMemory(series.names().get(i))) {
        continue;
      }
      dev.saltus.v1.Series.Builder one =
          dev.saltus.v1.Series.newBuilder()
              .setName(series.names().get(i))
              .setUnit(series.units().get(i));
      for (double value : series.values(i)) {
        one.addValues(value);
      }
      trajectory.addSeries(one);
    }
    return trajectory.build();
  }

  public static dev.saltus.v1.Occurrence occurrence(
      Occurrence occurrence, List<String> directions) {
    dev.saltus.v1.Occurrence.Builder message =
        dev.saltus.v1.Occurrence.newBuilder()
            .setTime(occurrence.time())
            .setKind(dev.saltus.v1.Occurrence.Kind.valueOf("KIND_" + occurrence.kind()))
            .setWhat(occurrence.what())
            .setFrom(occurrence.from())
            .setTo(occurrence.to())
            .setGrazing(occurrence.grazing());
    for (int j = 0; j < directions.size(); j++) {
      message.putTimeSensitivities(directions.get(j), occurrence.timeTangents().get(j));
    }
    return message.build();
  }
}
