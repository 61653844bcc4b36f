package dev.saltus.drills;

import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Message;
import dev.saltus.service.dispatch.Rpc;
import dev.saltus.v1.Problem;
import java.util.List;

/** Finds the method that takes a message, or a problem's task, by the names in the schema. */
public final class Requests {
  private static final List<Rpc<?, ?>> RPCS = Rpc.all();

  /** A request and its method. */
  public record Request(Rpc<?, ?> rpc, Message message) {}

  private Requests() {}

  public static Request of(Message message) {
    Message request = message instanceof Problem problem ? requestFor(problem) : message;
    return RPCS.stream()
        .filter(rpc -> rpc.prototype().getClass().isInstance(request))
        .map(rpc -> new Request(rpc, request))
        .findFirst()
        .orElseThrow();
  }

  private static Message requestFor(Problem problem) {
    FieldDescriptor task =
        Problem.getDescriptor().findFieldByNumber(problem.getTaskCase().getNumber());
    for (Rpc<?, ?> rpc : RPCS) {
      Message.Builder request = rpc.prototype().newBuilderForType();
      FieldDescriptor place = request.getDescriptorForType().findFieldByName(task.getName());
      if (place != null) {
        request.setField(
            request.getDescriptorForType().findFieldByName("model"), problem.getModel());
        return request.setField(place, problem.getField(task)).build();
      }
    }
    throw new IllegalArgumentException("no method takes " + task.getName());
  }
}
