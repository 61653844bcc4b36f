package dev.saltus.service.dispatch;

import com.google.protobuf.Message;
import dev.saltus.engine.expression.FunctionCache;
import dev.saltus.engine.run.Budget;
import dev.saltus.service.task.Call;
import dev.saltus.v1.SaltusServiceGrpc;
import io.grpc.MethodDescriptor;
import io.grpc.ServerCall;
import io.grpc.ServerMethodDefinition;
import io.grpc.ServerServiceDefinition;
import io.grpc.ServiceDescriptor;
import java.time.Duration;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.ObjLongConsumer;

/**
 * Admits calls and hands each to a worker of its workload. Its handlers never block, and are meant
 * to run on the event loop of a server that has {@link RequestByteCounter#COUNTING} and {@link
 * StreamReset#ENABLING}.
 */
public final class Dispatcher implements AutoCloseable {
  private static final long LATELY_NANOS = 200_000_000;

  private final Capacity capacity;
  private final FunctionCache functions;
  private final ObjLongConsumer<Workload> waits;
  private final Map<Workload, WorkerPool> lanes = new EnumMap<>(Workload.class);
  private final HeapReservations heap = new HeapReservations();
  private final Set<AdmittedCall<?, ?>> live = ConcurrentHashMap.newKeySet();
  private volatile boolean hurried;
  private volatile long lastAdmitted = System.nanoTime() - LATELY_NANOS;

  /**
   * Makes the pools. Their threads start with the first calls.
   *
   * @param waits is told the nanoseconds that each call waited for a worker
   */
  public Dispatcher(Capacity capacity, ObjLongConsumer<Workload> waits) {
    this.capacity = capacity;
    this.functions = new FunctionCache(capacity.cacheNodes());
    this.waits = waits;
    for (Workload workload : Workload.values()) {
      lanes.put(workload, new WorkerPool(workload, capacity.of(workload)));
    }
  }

  /** The gRPC service that answers these methods. */
  public ServerServiceDefinition service(List<Rpc<?, ?>> rpcs) {
    ServiceDescriptor schema = SaltusServiceGrpc.getServiceDescriptor();
    ServiceDescriptor.Builder descriptor =
        ServiceDescriptor.newBuilder(schema.getName())
            .setSchemaDescriptor(schema.getSchemaDescriptor());
    List<ServerMethodDefinition<?, ?>> methods = new ArrayList<>();
    rpcs.forEach(rpc -> methods.add(bind(rpc)));
    methods.forEach(method -> descriptor.addMethod(method.getMethodDescriptor()));
    ServerServiceDefinition.Builder service = ServerServiceDefinition.builder(descriptor.build());
    methods.forEach(service::addMethod);
    return service.build();
  }

  private <Q extends Message, R extends Message> ServerMethodDefinition<byte[], R> bind(
      Rpc<Q, R> rpc) {
    MethodDescriptor<byte[], R> unparsed =
        rpc.method().toBuilder(RequestDecoder.UNPARSED, rpc.method().getResponseMarshaller())
            .build();
    return ServerMethodDefinition.create(unparsed, (call, headers) -> admit(rpc, call));
  }

  private <Q extends Message, R extends Message> ServerCall.Listener<byte[]> admit(
      Rpc<Q, R> rpc, ServerCall<byte[], R> call) {
    if (!workers(rpc.workload()).takePlace()) {
      Refusals.send(Refusals.overloaded("the " + rpc.workload().label() + " queue is full"), call);
      return new ServerCall.Listener<>() {};
    }
    AdmittedCall<Q, R> admitted = new AdmittedCall<>(this, rpc, call);
    live.add(admitted);
    lastAdmitted = System.nanoTime();
    if (hurried) {
      admitted.canceller().expire();
    }
    RequestByteCounter.watch(admitted::onReceived);
    call.request(1);
    return admitted;
  }

  /** Ends the calls that are out of time. The server calls it now and then. */
  public void checkTimes() {
    live.forEach(AdmittedCall::checkTime);
  }

  /** A worker that is still at work this long after its call was cancelled. */
  public Optional<Thread> stuckWorker(Duration time) {
    return live.stream()
        .map(admitted -> admitted.canceller().stuckFor(time))
        .filter(Objects::nonNull)
        .findAny();
  }

  /** Sends the searches that are still waiting to other replicas. */
  public void redirectWaiting() {
    live.forEach(AdmittedCall::redirect);
  }

  /** Makes every call, now and later, answer with the best point that it has. */
  public void expire() {
    hurried = true;
    live.forEach(admitted -> admitted.canceller().expire());
  }

  /** Whether a call is in progress, or one began a moment ago. */
  public boolean wasCalledLately() {
    return !live.isEmpty() || System.nanoTime() - lastAdmitted < LATELY_NANOS;
  }

  public WorkerPool workers(Workload workload) {
    return Objects.requireNonNull(lanes.get(workload));
  }

  public FunctionCache functions() {
    return functions;
  }

  /** The heap that the calls in progress have set aside. */
  public long reservedBytes() {
    return heap.reserved();
  }

  @Override
  public void close() {
    lanes.values().forEach(WorkerPool::stop);
  }

  Capacity capacity() {
    return capacity;
  }

  HeapReservations.Reservation reserveFor(Workload workload) {
    return heap.open(
        capacity.limits().memoryBytes(),
        workload == Workload.STEP ? Capacity.SHARED_BYTES : Capacity.LONG_WORK_BYTES);
  }

  Call newCall(Budget budget, HeapReservations.Reservation reservation) {
    return new Call(budget, capacity.limits().chargedTo(reservation), functions);
  }

  void noteWait(Workload workload, long nanos) {
    waits.accept(workload, nanos);
  }

  void forget(AdmittedCall<?, ?> admitted) {
    live.remove(admitted);
  }
}
