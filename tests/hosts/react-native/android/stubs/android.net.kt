package android.net

/** Like Android's, it takes any text, and leaves the scheme's case alone. */
class Uri private constructor(private val text: String) {
  private val parts = checkNotNull(PARTS.find(text)).groups

  val scheme: String? = parts["scheme"]?.value
  val path: String? = parts["path"]?.value
  val lastPathSegment: String? = path?.split('/')?.lastOrNull { it.isNotEmpty() }

  fun getQueryParameter(name: String): String? =
      parts["query"]?.value?.split('&')?.find { it.startsWith("$name=") }?.substringAfter('=')

  override fun toString() = text

  companion object {
    private val PARTS = Regex("^((?<scheme>[^:/?#]+):)?(//[^/?#]*)?(?<path>[^?#]*)(\\?(?<query>[^#]*))?")

    fun parse(text: String?) = Uri(checkNotNull(text))
  }
}
