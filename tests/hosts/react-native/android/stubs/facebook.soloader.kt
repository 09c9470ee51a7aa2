package com.facebook.soloader

/** The one library that is asked for frees a blob when it is collected. Here a blob lasts until it is released. */
object SoLoader {
  fun loadLibrary(name: String) = true
}
