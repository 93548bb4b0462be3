package tsrdd

import scala.collection.mutable
import scala.concurrent.ExecutionContext

import org.apache.spark.{FutureAction, Partitioner, SparkContext}
import org.apache.spark.rdd.RDD
import org.apache.spark.storage.StorageLevel

/** Some tasks of one stage as a Spark job, and afterwards the RDD that holds their blocks. */
final class Run(
    sc: SparkContext,
    kind: String,
    shared: SharedWork,
    partitions: Array[StagePartition],
    parents: Array[Run],
    send: Frame => Unit
) {
  val isShuffle: Boolean = kind == "shuffle"
  private val unreported = mutable.Map(partitions.map(partition => partition.taskId -> partition).toSeq: _*)
  private var job: Option[FutureAction[Unit]] = None
  @volatile private var depth: Int = parents.foldLeft(0)(_ max _.depth) + 1

  private val reports = new Reports(report)
  sc.register(reports)
  private val rdd = new StageRDD(sc, shared, partitions, parents.map(_.stored), reports)

  val stored: RDD[(BlockKey, Array[Byte])] = kind match {
    case "shuffle" => rdd.repartitionAndSortWithinPartitions(new BucketPartitioner(shared.buckets))
    case "cache" => rdd.persist(StorageLevel.MEMORY_AND_DISK)
    case _ => rdd
  }

  /** `ended` gets the reason why the job failed, or the empty string. */
  def start(ended: String => Unit): Unit = {
    val last: RDD[(BlockKey, Array[Byte])] = if (isShuffle) new AfterRDD(stored) else stored
    val future = sc.submitJob(last, Run.Begin, last.partitions.indices, (_: Int, _: Boolean) => (), ())
    job = Some(future)
    future.onComplete { result =>
      abandon()
      ended(result.failed.map(Run.explain).getOrElse(""))
    }(ExecutionContext.global)
  }

  def cancel(): Unit = if (abandon()) job.foreach(_.cancel())

  def unpersist(): Unit = if (kind == "cache") rdd.unpersist(blocking = false)

  /** Readers of this run's other outputs make Spark run its missing tasks, which must then do nothing. */
  private def abandon(): Boolean = synchronized {
    val unfinished = unreported.nonEmpty
    unreported.values.foreach(_.retire())
    unreported.clear()
    unfinished
  }

  /** Only a task's first outcome counts. Later ones come from Spark recomputing lost blocks. */
  private def report(outcome: Frame): Unit = synchronized {
    for (partition <- unreported.remove(outcome.id)) {
      if (outcome.kind != Kind.Succeeded) partition.retire()
      if (unreported.isEmpty && depth >= Run.MaxDepth) {
        rdd.forgetLineage()
        depth = 0
      }
      send(outcome)
    }
  }
}

object Run {
  /** Spark serialises lineage recursively and walks all of it for each job, so a long one is cut. */
  private val MaxDepth = 24

  /** Asking for a first block runs the task: a cache is filled whole, and a result has no blocks. */
  private object Begin extends (Iterator[Any] => Boolean) with Serializable {
    def apply(blocks: Iterator[Any]): Boolean = blocks.hasNext
  }

  def explain(error: Throwable): String =
    Option(error.getMessage).flatMap(_.split('\n').find(_.trim.nonEmpty)).getOrElse(error.toString)
}

final class BucketPartitioner(val numPartitions: Int) extends Partitioner {
  def getPartition(key: Any): Int = key.asInstanceOf[BlockKey].bucket
}
