package dev.saltus.service.task;

import com.google.common.primitives.Doubles;
import com.google.protobuf.ByteString;
import dev.saltus.engine.observer.Estimate;
import dev.saltus.engine.observer.Reading;
import dev.saltus.engine.observer.StateEstimator;
import dev.saltus.engine.run.Faults;
import dev.saltus.engine.run.InvalidProblemException;
import dev.saltus.service.message.ResultWriter;
import dev.saltus.service.message.loop.ObserverReader;
import dev.saltus.service.task.PreparedProblems.Prepared;
import dev.saltus.v1.ObserveRequest;
import dev.saltus.v1.ObserveResponse;
import dev.saltus.v1.Snapshot;
import java.util.List;
import java.util.function.Consumer;

/** The Observe RPC. */
public final class ObserveTask implements Task<ObserveRequest, ObserveResponse> {
  private static final int MOST_READINGS = 10_000;

  private final PreparedProblems<ObserveRequest, StateEstimator> estimators =
      new PreparedProblems<>(
          (source, call) ->
              ObserverReader.read(
                  source.getModel(),
                  source.getObserver(),
                  "observer",
                  call.compiler(),
                  new Faults()));

  @Override
  public ObserveResponse run(
      ObserveRequest request, Call call, Consumer<ObserveResponse> progress) {
    ObserveRequest problem = request.toBuilder().clearKey().clearReadings().clearMemory().build();
    Prepared<ObserveRequest, StateEstimator> prepared =
        estimators.of(request.getKey(), problem, call);
    if (request.getReadingsCount() > MOST_READINGS) {
      throw new InvalidProblemException("readings", "one call takes at most " + MOST_READINGS);
    }
    List<Reading> readings = request.getReadingsList().stream().map(ObserveTask::read).toList();
    Estimate estimate =
        prepared.value().update(request.getMemory().toByteArray(), readings, call.budget());
    return write(estimate).setKey(prepared.key()).build();
  }

  private static Reading read(dev.saltus.v1.Reading reading) {
    return new Reading(
        reading.getTime(),
        reading.getMeasurementsMap(),
        reading.getInputsMap(),
        reading.getParametersMap(),
        reading.getMode());
  }

  private static ObserveResponse.Builder write(Estimate estimate) {
    ObserveResponse.Builder response =
        ObserveResponse.newBuilder()
            .setTermination(ResultWriter.termination(estimate.termination()))
            .addAllWarnings(estimate.warnings())
            .setEstimate(
                Snapshot.newBuilder()
                    .setTime(estimate.time())
                    .putAllStates(estimate.variables())
                    .setMode(estimate.mode()))
            .putAllParameters(estimate.unknowns())
            .putAllStandardDeviations(estimate.deviations())
            .putAllInnovations(estimate.innovations())
            .addAllMissing(estimate.missing())
            .addAllOutliers(estimate.outliers())
            .setMemory(ByteString.copyFrom(estimate.memory()))
            .setColdStart(estimate.coldStart());
    for (double[] row : estimate.covariance()) {
      response.getCovarianceBuilder().addRowsBuilder().addAllValues(Doubles.asList(row));
    }
    return response;
  }
}
