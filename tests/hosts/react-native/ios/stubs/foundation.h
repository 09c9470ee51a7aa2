// GNUstep's Foundation, with stubs in place of what it lacks, or has only with a run loop, a daemon or a disk.
#pragma once

#define NSOperationQueue GSOperationQueue_
#define NSOperation GSOperation_
#define NSBlockOperation GSBlockOperation_
#define NSHTTPCookie GSHTTPCookie_
#define NSHTTPCookieStorage GSHTTPCookieStorage_
#import <Foundation/Foundation.h>
#undef NSOperationQueue
#undef NSOperation
#undef NSBlockOperation
#undef NSHTTPCookie
#undef NSHTTPCookieStorage
#define NSOperationQueue StubQueue
#define NSOperation StubOperation
#define NSBlockOperation StubOperation
#define NSFileManager StubFileManager
#define NSURLComponents StubComponents

// Only these can be boxed as `@YES`.
#undef YES
#undef NO
#define YES __objc_yes
#define NO __objc_no

// libdispatch, as one serial queue. The three modules share one on a device too.
typedef id dispatch_queue_t;
typedef void (^dispatch_block_t)(void);
typedef long dispatch_once_t;
void dispatch_async(dispatch_queue_t, dispatch_block_t);
void *dispatch_get_specific(const void *key);
inline void dispatch_queue_set_specific(dispatch_queue_t, const void *, void *, void *) {}
inline void dispatch_once(dispatch_once_t *done, dispatch_block_t block) {
  if (!(*done)++) block();
}
/** Runs blocks until none is left. */
void drainQueue();

// CoreFoundation and CoreServices.
typedef const struct __attribute__((objc_bridge(NSString))) __CFString *CFStringRef;
typedef NSStringEncoding CFStringEncoding;
typedef long CFIndex;
enum { kCFURLErrorTimedOut = -1001 };
#pragma clang arc_cf_code_audited begin
CFStringEncoding CFStringConvertIANACharSetNameToEncoding(CFStringRef name);
#pragma clang arc_cf_code_audited end
#define CFStringConvertEncodingToNSStringEncoding(encoding) (encoding)
#define CFStringConvertNSStringEncodingToEncoding(encoding) (encoding)
#define CFStringGetMaximumSizeForEncoding(length, utf8) ((length) * 3)
#define UTTypeCreatePreferredIdentifierForTag(kind, extension, parent) (extension)
CFStringRef mimeTypeOfExtension(CFStringRef extension);
#define UTTypeCopyPreferredTagWithClass(extension, kind) mimeTypeOfExtension(extension)
#define NSStringEncodingDetectionSuggestedEncodingsKey @"suggested"
#define NSDataReadingMappedIfSafe 1

// GNUstep declares these two with types that React Native's calls do not fit.
#define conformsToProtocol isEqual
#define enumerateKeysAndObjectsUsingBlock eachPair
// GNUstep's leaves the extension out.
#define suggestedFilename fileName

@interface NSURLResponse (Apple)
- (NSString *)fileName;
@end

@interface NSDictionary (Apple)
- (void)eachPair:(void (^)(id key, id value, BOOL *stop))block;
@end

@interface NSString (Apple)
+ (NSStringEncoding)stringEncodingForData:(NSData *)data
                          encodingOptions:(NSDictionary *)options
                          convertedString:(NSString **)text
                      usedLossyConversion:(BOOL *)lossy;
@end

@interface NSData (Apple)
+ (id)dataWithContentsOfURL:(NSURL *)url options:(NSUInteger)options error:(NSError **)error;
@end

/** The device's files are in memory. A file's key is its path, and that of a photo library asset its URL. */
@interface StubFileManager : NSObject
+ (NSMutableDictionary *)files;
- (NSDictionary *)attributesOfItemAtPath:(NSString *)path error:(NSError **)error;
@end

/** GNUstep's finds no path in a URL such as `blob:id?size=1`, from which React Native takes the blob's id. */
@interface StubComponents : NSObject
@property NSString *path;
@property NSArray<NSURLQueryItem *> *queryItems;
- (instancetype)initWithURL:(NSURL *)url resolvingAgainstBaseURL:(BOOL)resolves;
@end

@interface StubOperation : NSObject
@property BOOL isCancelled, isFinished;
@property (strong) dispatch_block_t block;
+ (instancetype)blockOperationWithBlock:(dispatch_block_t)block;
- (void)addExecutionBlock:(dispatch_block_t)block;
- (void)cancel;
@end

@interface StubQueue : NSObject
@property NSInteger maxConcurrentOperationCount;
@property id underlyingQueue;
@property NSArray *operations;
- (void)addOperation:(StubOperation *)operation;
@end
