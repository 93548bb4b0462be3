// Spark's RPC is open only to code in Spark's own package. It brings the cluster's authentication and encryption.
package org.apache.spark.rpc

import java.nio.ByteBuffer

import scala.collection.mutable
import scala.concurrent.Future
import scala.concurrent.duration.DurationInt

import org.apache.spark.{SparkContext, SparkEnv}
import org.apache.spark.scheduler.{SparkListener, SparkListenerTaskEnd}
import org.apache.spark.util.RpcUtils

import tsrdd.{Frame, Kind}

/** `asker` is Spark's id of the task attempt. */
final case class TsrddQuestion(asker: Long, body: Array[Byte])

/** In the bridge: passes tasks' questions to the Node driver, and tells it when each asker has ended. */
final class TsrddQuestions(sc: SparkContext, send: Frame => Unit) {
  private val waiting = mutable.Map[Int, RpcCallContext]()
  private val askers = mutable.Set[Long]()
  /** A question may arrive after the news that its executor is lost. */
  private val ended = mutable.BitSet()
  private var lastId = 0

  sc.env.rpcEnv.setupEndpoint(TsrddQuestions.Name, new ThreadSafeRpcEndpoint {
    override val rpcEnv: RpcEnv = sc.env.rpcEnv

    override def receiveAndReply(caller: RpcCallContext): PartialFunction[Any, Unit] = {
      case question: TsrddQuestion => pass(question, caller)
    }
  })

  sc.addSparkListener(new SparkListener {
    override def onTaskEnd(end: SparkListenerTaskEnd): Unit = remove(end.taskInfo.taskId)
  })

  def answer(frame: Frame): Unit = synchronized(waiting.remove(frame.id)).foreach(_.reply(frame.body))

  private def pass(question: TsrddQuestion, caller: RpcCallContext): Unit = synchronized {
    if (ended(question.asker.toInt)) caller.sendFailure(new IllegalStateException("The task has ended."))
    else {
      lastId += 1
      waiting(lastId) = caller
      askers += question.asker
      send(Frame(Kind.Question, lastId, nameOf(question.asker) ++ question.body))
    }
  }

  private def remove(asker: Long): Unit = synchronized {
    ended += asker.toInt
    if (askers.remove(asker)) send(Frame(Kind.AskerGone, 0, nameOf(asker)))
  }

  private def nameOf(asker: Long): Array[Byte] = ByteBuffer.allocate(8).putDouble(asker.toDouble).array
}

/** On an executor. */
object TsrddQuestions {
  private val Name = "tsrdd-questions"
  /** The answer to a question for a permit comes when it is that call's turn. */
  private val Patience = new RpcTimeout(365.days, Name)
  private lazy val bridge = RpcUtils.makeDriverRef(Name, SparkEnv.get.conf, SparkEnv.get.rpcEnv)

  def ask(asker: Long, body: Array[Byte]): Future[Array[Byte]] =
    bridge.ask[Array[Byte]](TsrddQuestion(asker, body), Patience)
}
