package dev.saltus.service.warmup;

import com.google.protobuf.Message;
import com.google.protobuf.TextFormat;
import dev.saltus.service.dispatch.ResponseFields;
import dev.saltus.service.dispatch.Rpc;
import dev.saltus.service.dispatch.Workload;
import dev.saltus.v1.ObserveRequest;
import dev.saltus.v1.ObserveResponse;
import dev.saltus.v1.Series;
import dev.saltus.v1.StepRequest;
import dev.saltus.v1.StepResponse;
import dev.saltus.v1.Termination;
import dev.saltus.v1.Trajectory;
import io.grpc.CallOptions;
import io.grpc.Channel;
import io.grpc.stub.ClientCalls;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.function.Consumer;

/**
 * The calls of a warm-up. Those of a method are in the resource METHOD.txtpb, in protobuf's text
 * format, with a blank line between one and the next.
 */
final class WarmUpCalls {
  private static final int SAMPLES = 10;

  private WarmUpCalls() {}

  static List<Consumer<Channel>> all() {
    List<Consumer<Channel>> calls = new ArrayList<>();
    Rpc.all().forEach(rpc -> calls.addAll(of(rpc)));
    return calls;
  }

  static <Q extends Message, R extends Message> List<Consumer<Channel>> of(Rpc<Q, R> rpc) {
    List<Consumer<Channel>> calls = new ArrayList<>();
    for (Q request : requests(rpc)) {
      calls.add(
          channel -> {
            Q next = request;
            for (int sample = 1;
                sample <= (rpc.workload() == Workload.STEP ? SAMPLES : 1);
                sample++) {
              next = following(next, call(channel, rpc, next));
            }
          });
    }
    return calls;
  }

  /** The next sample of a loop, which names its problem by the key and brings the warm start. */
  @SuppressWarnings("unchecked") // Each branch makes a message of the request's own class.
  private static <Q extends Message> Q following(Q request, Message answer) {
    if (request instanceof StepRequest last && answer instanceof StepResponse step) {
      StepRequest.Builder next =
          last.toBuilder()
              .clearModel()
              .clearControl()
              .setKey(step.getKey())
              .setWarmStart(step.getWarmStart());
      Trajectory plan = step.getResult().getTrajectory();
      next.getSampleBuilder().setTime(plan.getTimes(1));
      for (Series series : plan.getSeriesList()) {
        next.getSampleBuilder().putState(series.getName(), series.getValues(1));
      }
      return (Q) next.build();
    }
    if (request instanceof ObserveRequest last && answer instanceof ObserveResponse estimate) {
      ObserveRequest.Builder next =
          last.toBuilder()
              .clearModel()
              .clearObserver()
              .setKey(estimate.getKey())
              .setMemory(estimate.getMemory());
      next.getReadingsBuilder(0).setTime(estimate.getEstimate().getTime() + 0.1);
      return (Q) next.build();
    }
    return request;
  }

  /** A call that fails would warm the code for failures only, so that is an error. */
  private static <Q extends Message, R extends Message> R call(
      Channel channel, Rpc<Q, R> rpc, Q request) {
    Iterator<R> responses =
        ClientCalls.blockingServerStreamingCall(
            channel, rpc.method(), CallOptions.DEFAULT, request);
    R last = responses.next();
    while (responses.hasNext()) {
      last = responses.next();
    }
    Termination ending = ResponseFields.termination(last);
    if (ending != null && !ending.getUsable()) {
      throw new IllegalStateException(rpc.method().getBareMethodName() + ": " + ending.getDetail());
    }
    return last;
  }

  @SuppressWarnings("unchecked") // A message's builder makes messages of its own class.
  private static <Q extends Message> List<Q> requests(Rpc<Q, ?> rpc) {
    List<Q> requests = new ArrayList<>();
    try (InputStream file =
        WarmUpCalls.class.getResourceAsStream(rpc.method().getBareMethodName() + ".txtpb")) {
      if (file != null) {
        for (String text :
            new String(file.readAllBytes(), StandardCharsets.UTF_8).split("\\R\\R", -1)) {
          Message.Builder request = rpc.prototype().newBuilderForType();
          TextFormat.merge(text, request);
          requests.add((Q) request.build());
        }
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return requests;
  }
}
