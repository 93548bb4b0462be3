package tsrdd

import org.apache.spark.util.AccumulatorV2

/**
 * Carries each task's outcome to the driver as the task ends. A task that writes a shuffle or fills a cache
 * has no result in Spark, but an accumulator travels with any task.
 */
final class Reports(@transient private val deliver: Frame => Unit) extends AccumulatorV2[Frame, List[Frame]] {
  @volatile private var outcomes = List.empty[Frame]

  def add(outcome: Frame): Unit = outcomes ::= outcome
  def merge(other: AccumulatorV2[Frame, List[Frame]]): Unit = other.value.foreach(deliver)
  def value: List[Frame] = outcomes
  def isZero: Boolean = outcomes.isEmpty
  def reset(): Unit = outcomes = Nil

  def copy(): Reports = {
    val copied = new Reports(deliver)
    copied.outcomes = outcomes
    copied
  }
}
