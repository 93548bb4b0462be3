package tsrdd

import java.io.IOException

import scala.annotation.tailrec
import scala.collection.mutable
import scala.concurrent.ExecutionContext
import scala.util.{Failure, Success, Try}

import org.apache.spark.{TaskContext, TaskKilledException}
import org.apache.spark.rpc.TsrddQuestions

/**
 * One task's exchange with a Node process. Node asks for what it needs, and sends blocks only when it has no
 * request open, so the two never write at once and the task's own thread can do all the work. Only the driver's
 * answers to its questions come from other threads, whenever they are ready.
 */
final class NodeTask(
    shared: SharedWork,
    work: Work,
    open: Source => Iterator[(BlockKey, Array[Byte])],
    context: TaskContext
) {
  import NodeTask._

  @volatile private var last: Frame = _
  private lazy val worker = {
    val worker = NodeWorker.borrow(shared.launch, context)
    // A process that was left in the middle of an exchange is never used again.
    context.addTaskCompletionListener[Unit](_ => if (last == null) worker.end())
    worker
  }

  /** Set once `blocks` is exhausted. */
  def outcome: Frame = last

  /** Frames whose id is the bucket. */
  def blocks: Iterator[Frame] = {
    val first = guarded {
      send(Frame.ofText(Kind.Stage, 0, shared.header))
      send(Frame(Kind.Payload, 0, work.payload.get))
      nextBlock()
    }
    Iterator.iterate(first)(_ => guarded(nextBlock())).takeWhile(_.isDefined).map(_.get)
  }

  /** A fault of the Node process is an outcome. Any other, such as a failed fetch, is Spark's to handle. */
  private def guarded(step: => Option[Frame]): Option[Frame] =
    try step
    catch {
      case _: Disconnected | _: Unstartable if context.isInterrupted() => throw new TaskKilledException
      case error: Unstartable =>
        last = Frame.ofText(Kind.Unstartable, 0, error.getMessage)
        None
      case _: Disconnected =>
        last = Frame.ofText(Kind.Crashed, 0, worker.postMortem())
        None
    }

  @tailrec private def nextBlock(): Option[Frame] = {
    val frame = connected {
      worker.channel.flush()
      worker.channel.read()
    }
    frame.kind match {
      case Kind.Block => Some(frame)
      case Kind.Resource =>
        send(frame.copy(body = shared.resources(frame.id).get))
        nextBlock()
      case Kind.Read =>
        sendInput(work.inputs(frame.id))
        nextBlock()
      case Kind.Question =>
        ask(frame)
        nextBlock()
      case Kind.Succeeded | Kind.Failed =>
        last = frame
        worker.giveBack()
        None
    }
  }

  private def ask(question: Frame): Unit =
    TsrddQuestions.ask(context.taskAttemptId(), question.body).onComplete {
      case Success(answer) =>
        Try {
          worker.channel.write(Frame(Kind.Answer, question.id, answer))
          worker.channel.flush()
        }
      // The task would wait for ever, so it is ended and tried again.
      case Failure(_) => if (last == null) worker.end()
    }(ExecutionContext.global)

  private def sendInput(input: Input): Unit = {
    val order = shared.orders(input.order)
    val cursors = mutable.Map[Int, BufferedIterator[(BlockKey, Array[Byte])]]()
    val lost = mutable.LinkedHashSet[Int]()
    for ((partition, source) <- order.partitions.zip(order.sources)) {
      val cursor = cursors.getOrElseUpdate(source, open(input.sources(source)).buffered)
      while (cursor.hasNext && cursor.head._1.partition <= partition) {
        val (key, block) = cursor.next()
        // Other partitions' blocks here were superseded by a later run.
        if (key.partition == partition) {
          if (key.marksLoss) lost += partition
          else if (key.bucket == input.bucket && lost.isEmpty) send(Frame(Kind.Block, 0, block))
        }
      }
    }
    send(Frame.ofText(Kind.Read, order.dataset, lost.mkString("[", ",", "]")))
  }

  private def send(frame: Frame): Unit = connected(worker.channel.write(frame))
}

object NodeTask {
  private final class Disconnected extends Exception

  private def connected[T](exchange: => T): T =
    try exchange
    catch { case _: IOException => throw new Disconnected }
}
