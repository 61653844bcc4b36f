package dev.saltus.service.dispatch;

import com.google.protobuf.Message;
import dev.saltus.engine.run.Budget;
import dev.saltus.engine.run.Fault;
import dev.saltus.engine.run.LimitExceededException;
import dev.saltus.service.task.Call;
import io.grpc.Context;
import io.grpc.Metadata;
import io.grpc.ServerCall;
import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/**
 * One admitted call, from the first byte of its request to its status.
 *
 * <p>The event loop, a worker and the dispatcher's clock all reach it. Only the thread that moves
 * it to RUNNING, or from an earlier stage to ENDED, may write to the client.
 */
final class AdmittedCall<Q extends Message, R extends Message> extends ServerCall.Listener<byte[]> {
  private enum Stage {
    RECEIVING,
    QUEUED,
    RUNNING,
    ENDED
  }

  private final Dispatcher dispatcher;
  private final Capacity capacity;
  private final Rpc<Q, R> rpc;
  private final ServerCall<byte[], R> call;
  private final WorkerPool workers;
  private final HeapReservations.Reservation memory;
  private final ResponseSender<R> sender;
  private final CallCanceller canceller;
  private final Context context = Context.current();
  private final Runnable job = context.wrap(this::work);
  private final AtomicReference<Stage> stage = new AtomicReference<>(Stage.RECEIVING);
  private final long admitted = System.nanoTime();
  private volatile byte[] request = {};
  private volatile long statusQueuedAt;
  private volatile boolean statusQueued;
  private volatile boolean closed;

  AdmittedCall(Dispatcher dispatcher, Rpc<Q, R> rpc, ServerCall<byte[], R> call) {
    this.dispatcher = dispatcher;
    this.capacity = dispatcher.capacity();
    this.rpc = rpc;
    this.call = call;
    this.workers = dispatcher.workers(rpc.workload());
    this.memory = dispatcher.reserveFor(rpc.workload());
    this.canceller = new CallCanceller(capacity.of(rpc.workload()).callTime());
    this.sender = new ResponseSender<>(call, capacity.stallTime());
  }

  /** More of the request has arrived. */
  void onReceived(long bytes) {
    try {
      if (bytes > capacity.messageBytes()) {
        throw Refusals.tooLong(capacity.messageBytes());
      }
      // It is in Netty's buffers and then in an array.
      memory.reserve("the request", 2 * bytes);
    } catch (LimitExceededException | StatusRuntimeException e) {
      refuseAt(Stage.RECEIVING, Refusals.of(e));
    }
  }

  @Override
  public void onMessage(byte[] bytes) {
    request = bytes;
    if (stage.compareAndSet(Stage.RECEIVING, Stage.QUEUED)) {
      try {
        workers.submit(job);
      } catch (RejectedExecutionException e) {
        refuseAt(Stage.QUEUED, Refusals.shuttingDown());
      }
    }
  }

  @Override
  public void onHalfClose() {
    if (stage.get() == Stage.RECEIVING) {
      refuseAt(Stage.RECEIVING, Refusals.invalid(List.of(new Fault("request", "is missing"))));
    }
  }

  @Override
  public void onReady() {
    sender.wake();
  }

  /** The client has cancelled, its deadline has passed or its connection is lost. */
  @Override
  public void onCancel() {
    canceller.cancel();
    if (!endAt(Stage.RECEIVING)) {
      endAt(Stage.QUEUED);
    }
    onComplete();
  }

  @Override
  public void onComplete() {
    closed = true;
    forgetIfOver();
  }

  /**
   * Gives up on a request that takes too long to arrive, work that overruns, and an unread answer.
   */
  void checkTime() {
    canceller.checkTime();
    if (System.nanoTime() - admitted > capacity.stallTime().toNanos()) {
      refuseAt(Stage.RECEIVING, Refusals.stalled("send its request", capacity.stallTime()));
    }
    if (statusQueued && System.nanoTime() - statusQueuedAt > capacity.stallTime().toNanos()) {
      StreamReset.reset(context);
    }
  }

  /** Sends a search that has not begun to another replica. Shorter work is done here. */
  void redirect() {
    if (rpc.workload() == Workload.SOLVE) {
      refuseAt(Stage.QUEUED, Refusals.shuttingDown());
    }
  }

  CallCanceller canceller() {
    return canceller;
  }

  private void work() {
    if (!stage.compareAndSet(Stage.QUEUED, Stage.RUNNING)) {
      return;
    }
    dispatcher.noteWait(rpc.workload(), System.nanoTime() - admitted);
    StatusRuntimeException refusal = null;
    long answerBytes = 0;
    try {
      R answer = canceller.run(this::answer);
      answerBytes = answer.getSerializedSize();
      leave(answerBytes);
      sender.send(answer);
    } catch (RuntimeException | Error e) {
      refusal = Refusals.of(e);
      leave(answerBytes);
    }
    close(refusal);
    forgetIfOver();
  }

  private R answer(Budget budget) {
    try {
      Q parsed =
          RequestDecoder.decode(
              request,
              rpc.prototype(),
              budget,
              bytes -> memory.reserve("the parsed request", bytes));
      request = new byte[0];
      Call allowance = dispatcher.newCall(budget, memory);
      R answer = rpc.task().run(parsed, allowance, update -> sender.sendProgress(update, budget));
      if (!budget.isSpent()) {
        return answer;
      }
      return ResponseFields.explainTimeLimit(
          answer, canceller.wasExpired() ? "the server was told to stop" : timeAllowed());
    } catch (CancellationException e) {
      throw canceller.overran()
          ? Refusals.limit(
              rpc.workload().timeLimit(), "there is no answer yet, and " + timeAllowed())
          : e;
    }
  }

  private String timeAllowed() {
    Duration callTime = capacity.of(rpc.workload()).callTime();
    return "the server allows "
        + Refusals.seconds(callTime)
        + " ("
        + rpc.workload().timeLimit()
        + ")";
  }

  /** Frees the call's place before its client hears, so that the client's next call finds it. */
  private void leave(long answerBytes) {
    if (stage.get() == Stage.RUNNING) {
      memory.settle(answerBytes);
      workers.leavePlace();
      stage.set(Stage.ENDED);
    }
  }

  private void refuseAt(Stage expected, StatusRuntimeException refusal) {
    if (endAt(expected)) {
      close(refusal);
    }
  }

  /** Ends a call that no worker has taken, and says whether it was at this stage. */
  private boolean endAt(Stage expected) {
    if (!stage.compareAndSet(expected, Stage.ENDED)) {
      return false;
    }
    workers.withdraw(job);
    memory.settle(0);
    workers.leavePlace();
    forgetIfOver();
    return true;
  }

  private void close(@Nullable StatusRuntimeException refusal) {
    statusQueuedAt = System.nanoTime();
    statusQueued = true;
    if (refusal == null) {
      call.close(Status.OK, new Metadata());
    } else {
      Refusals.send(refusal, call);
    }
  }

  /** The work and the stream end in either order. The answer's memory is held until both have. */
  private void forgetIfOver() {
    if (closed && stage.get() == Stage.ENDED) {
      memory.settle(0);
      dispatcher.forget(this);
    }
  }
}
