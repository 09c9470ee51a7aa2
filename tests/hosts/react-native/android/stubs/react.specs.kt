// What React Native's build would generate from the modules' JavaScript specs.
package com.facebook.fbreact.specs

import com.facebook.react.bridge.Callback
import com.facebook.react.bridge.NativeModule
import com.facebook.react.bridge.Promise
import com.facebook.react.bridge.ReactApplicationContext
import com.facebook.react.bridge.ReadableArray
import com.facebook.react.bridge.ReadableMap

abstract class NativeNetworkingAndroidSpec(context: ReactApplicationContext) : NativeModule(context) {
  abstract fun sendRequest(
      method: String,
      url: String,
      id: Double,
      headers: ReadableArray?,
      data: ReadableMap?,
      responseType: String,
      incremental: Boolean,
      timeout: Double,
      withCredentials: Boolean,
  )

  abstract fun abortRequest(id: Double)

  abstract fun clearCookies(callback: Callback)

  abstract fun addListener(name: String?)

  abstract fun removeListeners(count: Double)

  companion object {
    const val NAME = "Networking"
  }
}

abstract class NativeBlobModuleSpec(context: ReactApplicationContext) : NativeModule(context) {
  abstract fun getTypedExportedConstants(): Map<String, Any>

  abstract fun addNetworkingHandler()

  abstract fun addWebSocketHandler(id: Double)

  abstract fun removeWebSocketHandler(id: Double)

  abstract fun sendOverSocket(blob: ReadableMap, id: Double)

  abstract fun createFromParts(parts: ReadableArray, id: String)

  abstract fun release(id: String)

  companion object {
    const val NAME = "BlobModule"
  }
}

abstract class NativeFileReaderModuleSpec(context: ReactApplicationContext) : NativeModule(context) {
  abstract fun readAsText(blob: ReadableMap, encoding: String, promise: Promise)

  abstract fun readAsDataURL(blob: ReadableMap, promise: Promise)

  companion object {
    const val NAME = "FileReaderModule"
  }
}
