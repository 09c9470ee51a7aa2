package androidx.annotation

annotation class VisibleForTesting
