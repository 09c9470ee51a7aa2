// Stubs for NSURLSession and the cookie jar. The HTTP beneath them is Node's, in ../network.mjs.
#pragma once

#define NSHTTPCookie StubCookie
#define NSHTTPCookieStorage StubCookieJar
#define NSURLSession StubSession
#define NSURLSessionConfiguration StubConfiguration
#define NSURLSessionTask StubTask
#define NSURLSessionDataTask StubTask
#define NSURLSessionDataDelegate StubSessionDelegate
#define NSURLSessionResponseDisposition int
#define NSURLSessionResponseAllow 1

/** A cookie is its `name=value`, and is sent to every URL. */
@interface StubCookie : NSObject
+ (NSDictionary *)requestHeaderFieldsWithCookies:(NSArray *)cookies;
@end

@interface StubCookieJar : NSObject
@property (readonly) NSArray *cookies;
+ (StubCookieJar *)sharedHTTPCookieStorage;
- (NSArray *)cookiesForURL:(NSURL *)url;
- (void)deleteCookie:(id)cookie;
@end

@interface StubConfiguration : NSObject
@property BOOL allowsCellularAccess, HTTPShouldSetCookies;
@property int HTTPCookieAcceptPolicy;
@property StubCookieJar *HTTPCookieStorage;
+ (instancetype)defaultSessionConfiguration;
@end

@interface StubTask : NSObject
@property NSURLRequest *request;
@property NSNumber *number;
- (void)resume;
- (void)cancel;
@end

@interface StubSession : NSObject
+ (instancetype)sessionWithConfiguration:(StubConfiguration *)configuration
                                delegate:(id)delegate
                           delegateQueue:(StubQueue *)queue;
- (StubTask *)dataTaskWithRequest:(NSURLRequest *)request;
- (void)invalidateAndCancel;
@end

@protocol StubSessionDelegate
- (void)URLSession:(StubSession *)session
                        task:(StubTask *)task
             didSendBodyData:(int64_t)size
              totalBytesSent:(int64_t)sent
    totalBytesExpectedToSend:(int64_t)total;
- (void)URLSession:(StubSession *)session
                          task:(StubTask *)task
    willPerformHTTPRedirection:(NSHTTPURLResponse *)response
                    newRequest:(NSURLRequest *)request
             completionHandler:(void (^)(NSURLRequest *))follow;
- (void)URLSession:(StubSession *)session
              dataTask:(StubTask *)task
    didReceiveResponse:(NSURLResponse *)response
     completionHandler:(void (^)(int))allow;
- (void)URLSession:(StubSession *)session dataTask:(StubTask *)task didReceiveData:(NSData *)data;
- (void)URLSession:(StubSession *)session task:(StubTask *)task didCompleteWithError:(NSError *)error;
@end

/** Tells the session's delegate what the network did with a task. */
void reportToSession(NSNumber *task, NSString *what, id value);
