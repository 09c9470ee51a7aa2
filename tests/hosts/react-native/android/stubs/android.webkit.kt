package android.webkit

import okhttp3.Cookie
import okhttp3.HttpUrl.Companion.toHttpUrl

/** On a device this is the WebView's jar. Here OkHttp parses and matches the cookies. */
object CookieManager {
  private val cookies = LinkedHashMap<List<String>, Cookie>()

  fun getInstance() = this

  @Synchronized
  fun getCookie(url: String): String? =
      cookies.values
          .filter { it.matches(url.toHttpUrl()) && it.expiresAt > System.currentTimeMillis() }
          .joinToString("; ") { "${it.name}=${it.value}" }

  @Synchronized
  fun setCookie(url: String, header: String, done: ((Boolean) -> Unit)?) {
    val cookie = Cookie.parse(url.toHttpUrl(), header) ?: return
    cookies[listOf(cookie.name, cookie.domain, cookie.path)] = cookie
  }

  @Synchronized
  fun removeAllCookies(done: (Boolean) -> Unit) {
    val hadAny = cookies.isNotEmpty()
    cookies.clear()
    done(hadAny)
  }

  fun flush() {}
}

object MimeTypeMap {
  fun getSingleton() = this

  fun getFileExtensionFromUrl(url: String?): String? = url?.substringAfterLast('/')?.substringAfterLast('.', "")

  fun getMimeTypeFromExtension(extension: String): String? =
      java.net.URLConnection.guessContentTypeFromName("file.$extension")
}
