package dev.saltus.service.task;

import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Message;
import dev.saltus.service.message.data.TaskData;
import dev.saltus.v1.ObserveResponse;
import dev.saltus.v1.Result;
import java.util.function.Consumer;

/** Gives a task its tables on one clock, and adds what was assumed about them to its answer. */
public record OnOneClock<Q extends Message, R extends Message>(Task<Q, R> task)
    implements Task<Q, R> {

  @Override
  @SuppressWarnings("unchecked") // A message's builder makes messages of its own class.
  public R run(Q request, Call call, Consumer<R> progress) {
    TaskData.Aligned<Q> data = TaskData.align(request, call.limits());
    R response = task.run(data.message(), call, progress);
    if (data.warnings().isEmpty() && data.startDate().isEmpty()) {
      return response;
    } else if (response instanceof ObserveResponse estimate) {
      return (R) estimate.toBuilder().addAllWarnings(data.warnings()).build();
    }
    FieldDescriptor field = response.getDescriptorForType().findFieldByName("result");
    Result result = (Result) response.getField(field);
    // A fault in the data explains the task's own warnings, so it comes first.
    Result.Builder noted =
        result.toBuilder()
            .setStartDate(data.startDate())
            .clearWarnings()
            .addAllWarnings(data.warnings())
            .addAllWarnings(result.getWarningsList());
    return (R) response.toBuilder().setField(field, noted.build()).build();
  }
}
