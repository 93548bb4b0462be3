package tsrdd

import scala.collection.concurrent.TrieMap
import scala.collection.mutable
import scala.util.control.NonFatal

import com.fasterxml.jackson.databind.JsonNode
import org.apache.spark.SparkContext

/** Builds an RDD for each stage, over the RDDs of the outputs that its tasks read. One thread calls it. */
final class Planner(sc: SparkContext, launch: Launch, send: Frame => Unit) {
  import Planner._

  private val resources = mutable.Map[Int, Bytes]()
  private val payloads = mutable.Map[Int, Bytes]()
  /** By dataset, then by the id of the task that wrote it. */
  private val outputs = mutable.Map[Int, mutable.Map[Int, (Run, StagePartition)]]()
  private val running = TrieMap[Int, Run]()

  def addResource(id: Int, bytes: Array[Byte]): Unit = resources(id) = Bytes(sc, bytes)

  def addPayload(taskId: Int, bytes: Array[Byte]): Unit = payloads(taskId) = Bytes(sc, bytes)

  def submit(id: Int, stage: JsonNode): Unit = {
    def ended(problem: String): Unit = {
      running.remove(id)
      send(Frame.ofText(Kind.Ended, id, problem))
    }
    try {
      val label = stage.get("label").asText
      sc.setCallSite(label)
      sc.setJobDescription(label)
      val run = plan(stage)
      running(id) = run
      run.start(ended)
    } catch { case NonFatal(error) => ended(Run.explain(error)) }
    finally payloads.clear()
  }

  def cancel(id: Int): Unit = running.get(id).foreach(_.cancel())

  /** Spark's cleaner removes the rest once no lineage needs it. */
  def release(id: Int): Unit = if (!sc.isStopped) {
    resources.remove(id).foreach(_.unpersist())
    outputs.remove(id).foreach(_.values.map(_._1).toSet[Run].foreach(_.unpersist()))
  }

  private def plan(stage: JsonNode): Run = {
    val lists = items(stage.get("lists")).map { list =>
      val dataset = list.get("dataset").asInt
      new OutputList(dataset, items(list.get("tasks")).map(task => outputs(dataset)(task.asInt)))
    }
    val parents = lists.flatMap(_.runs).distinct
    val parentIndex = parents.zipWithIndex.toMap

    val partitions = items(stage.get("tasks")).zipWithIndex.map { case (task, index) =>
      val inputs = items(task.get("inputs")).map { input =>
        val (list, bucket) = (input.get("list").asInt, input.get("bucket").asInt)
        Input(list, bucket, lists(list).sources(bucket, parentIndex))
      }
      val id = task.get("id").asInt
      new StagePartition(index, id, task.get("partition").asInt, Some(Work(payloads(id), inputs)))
    }
    val output = stage.path("output")
    val shared = SharedWork(
      launch,
      stage.get("header").asText,
      items(stage.get("resources")).map(id => id.asInt -> resources(id.asInt)).toMap,
      lists.map(_.order),
      output.path("buckets").asInt(1)
    )
    val run = new Run(sc, output.path("kind").asText, shared, partitions, parents, send)
    if (output.has("dataset")) {
      val written = outputs.getOrElseUpdate(output.get("dataset").asInt, mutable.Map())
      for (partition <- partitions) written(partition.taskId) = (run, partition)
    }
    run
  }
}

object Planner {
  def items(array: JsonNode): Array[JsonNode] = Array.tabulate(array.size)(i => array.get(i))

  /** Outputs of one dataset, which may come from several runs of its stage. */
  private final class OutputList(dataset: Int, outputs: Array[(Run, StagePartition)]) {
    val runs: Array[Run] = outputs.map(_._1).distinct
    private val shuffled = runs.exists(_.isShuffle)

    val order: OutputOrder = OutputOrder(
      dataset,
      outputs.map(_._2.partition),
      if (shuffled) outputs.map(output => runs.indexOf(output._1)) else outputs.indices.toArray
    )

    /** One partition of a shuffle holds a bucket of all its outputs; one of a cache holds all of one output. */
    def sources(bucket: Int, parentIndex: Map[Run, Int]): Array[Source] =
      if (shuffled) runs.map(run => Source(parentIndex(run), run.stored.partitions(bucket)))
      else outputs.map { case (run, partition) => Source(parentIndex(run), partition) }
  }
}
