package androidx.core.util

object Pools {
  /** A pool that is always empty. */
  class SimplePool<T>(size: Int) {
    fun acquire(): T? = null

    fun release(item: T) = false
  }
}
