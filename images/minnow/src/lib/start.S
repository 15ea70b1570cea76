/* The library's parts that C cannot express: the entry point, setjmp and longjmp. */

	.section .text.start, "ax"
	.globl _start
_start:
	/* This is address 0, so a call through a null pointer arrives here too. */
	btsl	$0, started
	jc	null_call
	xorl	%ebp, %ebp
	pushl	%esp		/* the exec frame */
	call	_run_main
null_call:
	hlt			/* privileged, so the program gets SIGSEGV */
	jmp	null_call

	.lcomm	started, 4

	.section .text.setjmp, "ax"
	.globl setjmp, longjmp
setjmp:
	popl	%ecx		/* the return address */
	movl	(%esp), %eax
	movl	%ebx, 0(%eax)
	movl	%esi, 4(%eax)
	movl	%edi, 8(%eax)
	movl	%ebp, 12(%eax)
	movl	%esp, 16(%eax)
	movl	%ecx, 20(%eax)
	xorl	%eax, %eax
	jmp	*%ecx

longjmp:
	movl	4(%esp), %ecx
	movl	8(%esp), %eax
	cmpl	$1, %eax	/* 0 becomes 1 */
	adcl	$0, %eax
	movl	0(%ecx), %ebx
	movl	4(%ecx), %esi
	movl	8(%ecx), %edi
	movl	12(%ecx), %ebp
	movl	16(%ecx), %esp
	jmp	*20(%ecx)
