package tsrdd

import org.apache.spark.{Dependency, NarrowDependency, Partition, SparkContext, TaskContext}
import org.apache.spark.broadcast.Broadcast
import org.apache.spark.rdd.RDD

/** Sorting by this restores tsrdd's merge order, in whatever order Spark fetched the blocks. */
final case class BlockKey(bucket: Int, partition: Int, sequence: Int) {
  def marksLoss: Boolean = sequence < 0
}

object BlockKey {
  implicit val order: Ordering[BlockKey] = Ordering.by((key: BlockKey) => (key.partition, key.sequence))
}

/** Small values travel with the task; a broadcast costs more than it saves on those. */
final class Bytes private (value: Either[Array[Byte], Broadcast[Array[Byte]]]) extends Serializable {
  def get: Array[Byte] = value.fold(identity, _.value)
  def unpersist(): Unit = value.foreach(_.unpersist(blocking = false))
}

object Bytes {
  def apply(sc: SparkContext, bytes: Array[Byte]): Bytes =
    new Bytes(if (bytes.length <= 65536) Left(bytes) else Right(sc.broadcast(bytes)))
}

/** A partition of one of the RDD's parents. */
final case class Source(parent: Int, split: Partition)

/** For each output that an input reads: the partition that wrote it, and which of the input's sources has it. */
final case class OutputOrder(dataset: Int, partitions: Array[Int], sources: Array[Int])

final case class Input(order: Int, bucket: Int, sources: Array[Source])

final case class Work(payload: Bytes, inputs: Array[Input])

/** What the tasks of a stage have in common. */
final case class SharedWork(
    launch: Launch,
    header: String,
    resources: Map[Int, Bytes],
    orders: Array[OutputOrder],
    buckets: Int
)

final class StagePartition(val index: Int, val taskId: Int, val partition: Int, @volatile var work: Option[Work])
    extends Partition {
  /** From now on, computing it yields marks of loss. */
  def retire(): Unit = work = None
}

/** The blocks that a stage's tasks write. Each task reads any partitions of the parents. */
final class StageRDD(
    sc: SparkContext,
    shared: SharedWork,
    @transient private val tasks: Array[StagePartition],
    @volatile private var parents: Array[RDD[(BlockKey, Array[Byte])]],
    reports: Reports
) extends RDD[(BlockKey, Array[Byte])](sc, Nil) {

  override protected def getPartitions: Array[Partition] = tasks.toArray[Partition]

  override protected def getDependencies: Seq[Dependency[_]] =
    parents.zipWithIndex.map { case (parent, index) => new ReadDependency(parent, index, tasks) }.toList

  override def compute(split: Partition, context: TaskContext): Iterator[(BlockKey, Array[Byte])] = {
    val task = split.asInstanceOf[StagePartition]
    // A reader that meets such a mark tells the engine, which runs the task again.
    def marks = Iterator.tabulate(shared.buckets)(BlockKey(_, task.partition, -1) -> Array.emptyByteArray)
    task.work.fold(marks) { work =>
      val open = (source: Source) => parents(source.parent).iterator(source.split, context)
      val node = new NodeTask(shared, work, open, context)
      val blocks = node.blocks.zipWithIndex.map { case (block, sequence) =>
        BlockKey(block.id, task.partition, sequence) -> block.body
      }
      blocks ++ {
        reports.add(node.outcome.copy(id = task.taskId))
        if (node.outcome.kind == Kind.Succeeded) Iterator.empty else marks
      }
    }
  }

  /** Blocks that are lost after this are recomputed by the engine instead of Spark. */
  def forgetLineage(): Unit = {
    tasks.foreach(_.retire())
    parents = Array.empty
    clearDependencies()
  }
}

final class ReadDependency[T](parent: RDD[T], index: Int, @transient private val tasks: Array[StagePartition])
    extends NarrowDependency[T](parent) {
  override def getParents(task: Int): Seq[Int] =
    tasks(task).work.toList.flatMap(_.inputs).flatMap(_.sources).filter(_.parent == index).map(_.split.index)
}

/** One empty partition that depends on a shuffle. A job on it runs the shuffle's map side and reads nothing. */
final class AfterRDD(shuffled: RDD[(BlockKey, Array[Byte])]) extends RDD[(BlockKey, Array[Byte])](shuffled) {
  override protected def getPartitions: Array[Partition] = Array(new StagePartition(0, 0, 0, None))

  override def compute(split: Partition, context: TaskContext): Iterator[(BlockKey, Array[Byte])] = Iterator.empty
}
