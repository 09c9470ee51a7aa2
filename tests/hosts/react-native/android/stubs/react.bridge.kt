package com.facebook.react.bridge

import android.content.Context
import android.os.Bundle
import java.io.File

/** On a device these are backed by C++. React Native ships the `JavaOnly` ones for tests. */
object Arguments {
  fun createArray(): WritableArray = JavaOnlyArray()

  fun createMap(): WritableMap = JavaOnlyMap()

  fun fromBundle(bundle: Bundle): WritableMap =
      createMap().apply { bundle.strings.forEach { (key, value) -> putString(key, value) } }
}

class JavaScriptContextHolder {
  fun get() = 0L
}

open class ReactContext(cacheDir: File, private val emit: (String, Any?) -> Unit) : Context(cacheDir) {
  val modules = mutableListOf<NativeModule>()

  fun <T> getNativeModule(type: Class<T>): T? = modules.filterIsInstance(type).firstOrNull()

  fun emitDeviceEvent(name: String, payload: Any?) = emit(name, payload)

  fun runOnJSQueueThread(action: () -> Unit) = action()

  fun getJavaScriptContextHolder(): JavaScriptContextHolder? = null
}

class ReactApplicationContext(cacheDir: File, emit: (String, Any?) -> Unit) : ReactContext(cacheDir, emit)
